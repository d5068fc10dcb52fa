namespace Fsw.Support;

/// <summary>
/// A small mission as a user would write it. Imager 1 reaches stations 8 and 9 only through relays 5 and 6, and a
/// command load goes up to it. Relay 6 has a laser limit.
/// </summary>
public static class TrafficFiles
{
    public const string Contacts = """
        a contact +0 +1500 1 5 25000000
        a contact +1500 +3000 1 5 12500000 0.8
        a contact +0 +3000 5 1 2500000
        a contact +0 +4000 5 6 50000000
        a contact +0 +4000 6 5 5000000
        a contact +2000 +4000 6 9 50000000
        a contact +4200 +6000 6 8 25000000
        a contact +0 +600 9 6 5000000
        a range +0 +6000 1 5 0
        a range +0 +6000 5 6 0
        a range +0 +6000 6 8 0
        a range +0 +6000 6 9 0
        """;

    public const string Network = """
        model = "traffic"
        light_time = true
        locked_at_start = false
        wait_price_per_h = 0.05

        [acquisition]
        search = "covering"

        [acquisition.deep_space]
        uncertainty_radius_deg = 1.0
        beam_width_deg = 0.2
        fsm_tip_mrad_s = 5.0
        fsm_tilt_mrad_s = 5.0
        dwell_s = 0.5
        handover_s = 1.0

        [acquisition.near]
        uncertainty_radius_deg = 0.75
        beam_width_deg = 0.2
        fsm_tip_mrad_s = 8.5
        fsm_tilt_mrad_s = 8.5
        dwell_s = 0.5
        handover_s = 1.0

        [[nodes]]
        ids = "1"
        role = "source"
        body = "earth"
        terminals = 1
        slew_deg_s = 2.0
        produces_mbps = 20
        buffer_tbit = 0.5

        [[nodes]]
        ids = "5"
        role = "relay"
        body = "earth"
        terminals = 2
        slew_deg_s = 2.0

        [[nodes]]
        ids = "6"
        role = "relay"
        body = "earth"
        terminals = 2
        slew_deg_s = 2.0
        laser = { on_s = 700, in_s = 5000 }

        [[nodes]]
        ids = "8-9"
        role = "ground"
        body = "earth"
        terminals = 1
        slew_deg_s = 2.0

        [[bursts]]
        node = 1
        at = 1000
        due = 3500
        gbit = 8

        [[bursts]]
        node = 9
        to = 1
        at = 0
        due = 2500
        gbit = 4
        """;

    /// <summary>A legal schedule that has both bursts on time.</summary>
    public const string Schedule = """
        {"links": [
          {"tx": 1, "txTerminal": 0, "rx": 5, "rxTerminal": 0, "start": 0, "end": 3000},
          {"tx": 5, "txTerminal": 1, "rx": 6, "rxTerminal": 0, "start": 0, "end": 3200},
          {"tx": 9, "txTerminal": 0, "rx": 6, "rxTerminal": 1, "start": 0, "end": 400},
          {"tx": 6, "txTerminal": 1, "rx": 9, "rxTerminal": 0, "start": 2800, "end": 3400}
        ]}
        """;
}
