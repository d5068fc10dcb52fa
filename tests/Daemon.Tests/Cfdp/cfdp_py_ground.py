"""A ground station whose CFDP is cfdp-py's. It moves one file to or from a daemon on this machine, and loses PDUs.

It prints the transaction's number, the verdict and the PDUs lost each way, as JSON.
"""

import argparse
import binascii
import hmac
import json
import os
import random
import socket
import struct
import time
from pathlib import Path

from cfdppy import CfdpState, CfdpUserBase, PutRequest, exceptions, mib
from cfdppy.handler import DestHandler, SourceHandler
from spacepackets.cfdp import ChecksumType, TransmissionMode
from spacepackets.cfdp.pdu import PduFactory
from spacepackets.countdown import Countdown
from spacepackets.seqcount import SeqCountProvider
from spacepackets.util import ByteFieldU16

PUS_APID = 100
FILE_APID = 101
SEND_SCHEDULE = bytes([0x2F, 128, 4, 0, 0])
SIGNATURE_BYTES = 8 + 32
POLL_S = 0.001
TIMER_S = 0.1
LIMIT = 100
PATIENCE_S = 30


class Link:
    """The daemon's signed link. It loses PDUs, but no command."""

    def __init__(self, options):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.connect(("127.0.0.1", options.port))
        self.socket.settimeout(POLL_S)
        self.key = bytes.fromhex(options.key.read_text())
        self.random = random.Random(options.seed)
        self.loss = options.loss
        self.counter = 0
        self.lost = {"up": 0, "down": 0}

    def send_packet(self, apid, data):
        self.counter = max(self.counter + 1, time.time_ns() // 1000)
        kind = 0x1800 if apid == PUS_APID else 0x1000
        header = struct.pack("!HHH", kind | apid, 0xC000, len(data) + SIGNATURE_BYTES + 1)
        packet = header + data + struct.pack("!Q", self.counter)
        packet += hmac.digest(self.key, packet, "sha256")
        self.socket.send(packet + struct.pack("!H", binascii.crc_hqx(packet, 0xFFFF)))

    def loses(self, direction):
        is_lost = self.random.random() < self.loss
        self.lost[direction] += is_lost
        return is_lost

    def send(self, pdu):
        if not self.loses("up"):
            self.send_packet(FILE_APID, bytes(pdu.pack()))

    def receive(self):
        try:
            packet = self.socket.recv(65536)
        except TimeoutError:
            return None
        apid = int.from_bytes(packet[:2], "big") & 0x7FF
        if apid != FILE_APID or self.loses("down"):
            return None
        return PduFactory.from_raw(packet[6:-2])


def doing_nothing(base):
    """The class with every abstract method filled in."""
    return type(base.__name__, (base,), {name: lambda *_: None for name in base.__abstractmethods__})


class User(doing_nothing(CfdpUserBase)):
    finished = None

    def transaction_finished_indication(self, params):
        self.finished = params


class Timers(mib.CheckTimerProvider):
    def provide_check_timer(self, local_entity_id, remote_entity_id, entity_type):
        return Countdown.from_seconds(PATIENCE_S)


def run(handler, link):
    """Until the handler has had a transaction and closed it."""
    gives_up_at = time.monotonic() + PATIENCE_S
    while handler.user.finished is None or handler.state != CfdpState.IDLE:
        if time.monotonic() > gives_up_at:
            raise TimeoutError(f"cfdp-py is still at {handler.step}")
        try:
            handler.state_machine(link.receive())
        except (exceptions.PduIgnoredForSource, exceptions.PduIgnoredForDest):
            pass
        while (holder := handler.get_next_packet()) is not None:
            link.send(holder.pdu)


def read_options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("direction", choices=["up", "down"])
    parser.add_argument("file", type=Path)
    parser.add_argument("--port", type=int, required=True)
    parser.add_argument("--key", type=Path, required=True)
    parser.add_argument("--ground-entity", type=int, default=1)
    parser.add_argument("--board-entity", type=int, default=2)
    parser.add_argument("--mode", choices=["acknowledged", "closure", "bare"], default="acknowledged")
    parser.add_argument("--checksum", choices=["MODULAR", "CRC_32", "CRC_32C", "NULL_CHECKSUM"], default="MODULAR")
    parser.add_argument("--pdu-crc", type=int, choices=[0, 1], default=0)
    parser.add_argument("--loss", type=float, default=0)
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args()


def board_config(options):
    is_acknowledged = options.mode == "acknowledged"
    return mib.RemoteEntityConfig(
        entity_id=ByteFieldU16(options.board_entity),
        max_file_segment_len=None,
        max_packet_len=512,
        closure_requested=options.mode == "closure",
        crc_on_transmission=bool(options.pdu_crc),
        default_transmission_mode=TransmissionMode.ACKNOWLEDGED if is_acknowledged else TransmissionMode.UNACKNOWLEDGED,
        crc_type=ChecksumType[options.checksum],
        positive_ack_timer_interval_seconds=TIMER_S,
        positive_ack_timer_expiration_limit=LIMIT,
        nak_timer_interval_seconds=TIMER_S,
        nak_timer_expiration_limit=LIMIT,
    )


def main():
    options = read_options()
    link = Link(options)
    user = User()
    faults = doing_nothing(mib.DefaultFaultHandlerBase)()
    local = mib.LocalEntityConfig(ByteFieldU16(options.ground_entity), mib.IndicationConfig(), faults)
    board = board_config(options)
    remotes = mib.RemoteEntityConfigTable([board])
    if options.direction == "up":
        handler = SourceHandler(local, user, remotes, Timers(), SeqCountProvider(bit_width=16))
        handler.put_request(PutRequest(board.entity_id, options.file, Path("plan"), None, None))
    else:
        # The daemon names the file, which cfdp-py writes in the working folder.
        os.chdir(options.file.parent)
        handler = DestHandler(local, user, remotes, Timers())
        link.send_packet(PUS_APID, SEND_SCHEDULE + struct.pack("!Id", options.seed, 0))

    run(handler, link)
    if options.direction == "down":
        Path("schedule.json").rename(options.file.name)
    number = user.finished.transaction_id.seq_num.value
    condition = user.finished.finished_params.condition_code.name
    print(json.dumps({"transaction": number, "condition": condition, "lost": link.lost}))


if __name__ == "__main__":
    main()
