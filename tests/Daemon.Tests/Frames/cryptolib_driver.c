// Passes frames through nasa/CryptoLib for CryptoLibTests. It sets up one security association, and nothing else.
//
//   driver OPERATION SPI SERVICE SEGMENT_HEADER KEY IV FRAME...
//
// The service is the number of a SecurityService.
// Bytes are in hexadecimal. For each frame it prints "= BYTES", or "! STATUS" if CryptoLib refuses it. The spacecraft
// id is 171, the TC channel 2, the TM channels 0 and 1, and a TM frame has 256 bytes.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "crypto.h"

enum { SPACECRAFT = 171, TC_CHANNEL = 2, TM_BYTES = 256, KEY_ID = 130, IV_BYTES = 12, MAC_BYTES = 16, SPI_BYTES = 2 };
enum { TC_HEADER = 5, TM_HEADER = 6, TM_TRAILER = 6, FIRST_FRAME_ARGUMENT = 7, WINDOW = 100 };

enum { AES_GCM, AES_GMAC, HMAC_SHA256 };

static SecurityAssociation_t *association;

static int from_hex(const char *text, uint8_t *bytes)
{
    int count = strlen(text) / 2;
    for (int at = 0; at < count; at++)
        sscanf(text + 2 * at, "%2hhx", bytes + at);
    return count;
}

static void answer(int status, const uint8_t *bytes, int count)
{
    if (status != CRYPTO_LIB_SUCCESS) {
        printf("\n! %s\n", Crypto_Get_Error_Code_Enum_String(status));
        return;
    }
    printf("\n= ");
    for (int at = 0; at < count; at++)
        printf("%02x", bytes[at]);
    printf("\n");
}

static void start(int has_segment_header)
{
    Crypto_Config_CryptoLib(KEY_TYPE_INTERNAL, MC_TYPE_DISABLED, SA_TYPE_INMEMORY, CRYPTOGRAPHY_TYPE_LIBGCRYPT,
                            IV_INTERNAL);
    Crypto_Config_TC(CRYPTO_TC_CREATE_FECF_TRUE, TC_PROCESS_SDLS_PDUS_FALSE, TC_NO_PUS_HDR, TC_IGNORE_ANTI_REPLAY_FALSE,
                     TC_IGNORE_SA_STATE_FALSE, TC_UNIQUE_SA_PER_MAP_ID_FALSE, TC_CHECK_FECF_TRUE, 0x3F,
                     SA_INCREMENT_NONTRANSMITTED_IV_TRUE);
    Crypto_Config_TM(CRYPTO_TM_CREATE_FECF_TRUE, TM_IGNORE_ANTI_REPLAY_TRUE, TM_CHECK_FECF_TRUE, 0x3F,
                     SA_INCREMENT_NONTRANSMITTED_IV_TRUE);
    TcSegmentHdrsPresent segments = has_segment_header ? TC_HAS_SEGMENT_HDRS : TC_NO_SEGMENT_HDRS;
    Crypto_Config_Add_TC_Gvcid_Managed_Parameters(
        (TCGvcidManagedParameters_t){0, SPACECRAFT, TC_CHANNEL, TC_HAS_FECF, segments, 1024, 1});
    for (int channel = 0; channel < 2; channel++)
        Crypto_Config_Add_TM_Gvcid_Managed_Parameters(
            (TMGvcidManagedParameters_t){0, SPACECRAFT, channel, TM_HAS_FECF, TM_BYTES, TM_HAS_OCF, 1});
    if (Crypto_Init() != CRYPTO_LIB_SUCCESS)
        exit(1);
}

// The standard mask keeps the virtual channel, the segment header, the SPI, any sequence number and the data.
static void set_mask(int is_tc, int has_segment_header)
{
    int header = is_tc ? TC_HEADER : TM_HEADER;
    int spi_at = header + (is_tc && has_segment_header);
    association->abm_len = ABM_SIZE;
    memset(association->abm, 0xFF, ABM_SIZE);
    memset(association->abm, 0, header);
    memset(association->abm + spi_at + SPI_BYTES, 0, association->shivf_len);
    association->abm[is_tc ? 2 : 1] = is_tc ? 0xFC : 0x0E;
}

static void associate(int is_tc, int spi, int service, const char *key_hex, const char *iv_hex)
{
    crypto_key_t *key = key_if->get_key(KEY_ID);
    key->key_len = from_hex(key_hex, key->value);
    key->key_state = KEY_ACTIVE;

    sa_if->sa_get_from_spi(spi, &association);
    *association = (SecurityAssociation_t){
        .spi = spi, .ekid = KEY_ID, .akid = KEY_ID, .sa_state = SA_OPERATIONAL,
        .gvcid_blk = {.scid = SPACECRAFT, .vcid = is_tc ? TC_CHANNEL : 0},
        .est = service == AES_GCM, .ast = 1, .ecs_len = 1, .stmacf_len = MAC_BYTES, .arsnw_len = 1, .arsnw = WINDOW};
    if (service == HMAC_SHA256) {
        association->acs = CRYPTO_MAC_HMAC_SHA256;
        association->acs_len = 1;
        association->shsnf_len = association->arsn_len = IV_BYTES;
        from_hex(iv_hex, association->arsn);
    } else {
        association->ecs = CRYPTO_CIPHER_AES256_GCM;
        association->shivf_len = association->iv_len = IV_BYTES;
        from_hex(iv_hex, association->iv);
    }
}

// CryptoLib's TM processing has no branch for GCM without encryption, so its masking and its cipher are called here.
static void verify_tm_mac(uint8_t *frame)
{
    uint8_t masked[TM_BYTES], data[TM_BYTES];
    int data_at = TM_HEADER + SPI_BYTES + IV_BYTES;
    int mac_at = TM_BYTES - TM_TRAILER - MAC_BYTES;
    Crypto_Prepare_TM_AAD(frame, mac_at, association->abm, masked);
    int status = cryptography_if->cryptography_aead_decrypt(
        data, mac_at - data_at, frame + data_at, mac_at - data_at, key_if->get_key(KEY_ID)->value, 32, association,
        frame + TM_HEADER + SPI_BYTES, IV_BYTES, frame + mac_at, MAC_BYTES, masked, mac_at, CRYPTO_FALSE, CRYPTO_TRUE,
        CRYPTO_TRUE, &association->ecs, &association->acs, NULL);
    answer(status, data, mac_at - data_at);
}

static void run(const char *operation, uint8_t *frame, int count)
{
    static TC_t tc;
    static TM_t tm;
    uint8_t *secured = NULL;
    uint16_t length = 0;
    if (strcmp(operation, "tc-apply") == 0) {
        int status = Crypto_TC_ApplySecurity(frame, count, &secured, &length);
        answer(status, secured, length);
    } else if (strcmp(operation, "tc-process") == 0) {
        int status = Crypto_TC_ProcessSecurity(frame, &count, &tc);
        answer(status, tc.tc_pdu, tc.tc_pdu_len);
    } else if (strcmp(operation, "tm-apply") == 0) {
        answer(Crypto_TM_ApplySecurity(frame, count), frame, count);
    } else if (strcmp(operation, "tm-process") == 0) {
        int status = Crypto_TM_ProcessSecurity(frame, count, &tm, &length);
        answer(status, tm.tm_pdu, tm.tm_pdu_len);
    } else if (strcmp(operation, "tm-verify-mac") == 0) {
        verify_tm_mac(frame);
    } else {
        exit(2);
    }
}

int main(int count, char **arguments)
{
    if (count < FIRST_FRAME_ARGUMENT)
        return 2;
    const char *operation = arguments[1];
    int is_tc = strncmp(operation, "tc", 2) == 0;
    int has_segment_header = atoi(arguments[4]);
    start(has_segment_header);
    associate(is_tc, atoi(arguments[2]), atoi(arguments[3]), arguments[5], arguments[6]);
    set_mask(is_tc, has_segment_header);
    for (int at = FIRST_FRAME_ARGUMENT; at < count; at++) {
        uint8_t frame[2048];
        run(operation, frame, from_hex(arguments[at], frame));
    }
    return 0;
}
