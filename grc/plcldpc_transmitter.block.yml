id: plcldpc_transmitter
label: PLC Transmitter
category: '[PLC LDPC]/Modem'

parameters:
-   id: companion
    dtype: raw
    default: plcldpc.companion
    hide: all
-   id: mode
    label: Mode
    dtype: string
    default: wideband
    options: [narrowband, wideband, robust]
-   id: code
    label: Code
    dtype: string
    default: ''
    hide: ${ 'none' if code else 'part' }
-   id: modulation
    label: Modulation
    dtype: string
    default: ''
    hide: ${ 'none' if modulation else 'part' }
-   id: ofdm
    label: OFDM
    dtype: string
    default: ''
    hide: ${ 'none' if ofdm else 'part' }
-   id: interleaver
    label: Interleaver
    dtype: string
    default: ''
    hide: ${ 'none' if interleaver else 'part' }
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    default: None
    hide: ${ 'none' if sample_rate else 'part' }
-   id: center
    label: Centre
    dtype: raw
    default: None
    hide: ${ 'none' if center else 'part' }
-   id: amplitude
    label: Amplitude
    dtype: real
    default: '1'
-   id: gap
    label: Gap
    dtype: int
    default: '0'
    hide: part
-   id: continuous
    label: Zeros When Idle
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
-   id: length_tag_key
    label: Length Tag Key
    dtype: string
    default: packet_len
    hide: ${ 'part' if not continuous else 'all' }
-   id: settings
    label: Settings
    dtype: ${ companion.check('transmitter', dict(mode=mode, code=code or None, modulation=modulation or None, ofdm=ofdm or None, interleaver=interleaver or None, sample_rate=sample_rate, center=center), amplitude, gap) }
    hide: all

inputs:
-   id: packets
    domain: message
    optional: true

outputs:
-   label: out
    domain: stream
    dtype: complex
-   id: ready
    domain: message
    optional: true

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.transmitter(dict(mode=${mode}, code=${code} or None, modulation=${modulation} or None, ofdm=${ofdm} or None, interleaver=${interleaver} or None, sample_rate=${ sample_rate or None }, center=${ center or None }), ${amplitude}, ${gap}, ${continuous}, ${length_tag_key})
    callbacks:
    - set_amplitude(${amplitude})

documentation: |-
    Input: PDUs of 1 to 65,535 bytes. Any other message is dropped and counted. Output: one
    burst of complex baseband samples for each, whose magnitude never passes Amplitude (0 to 1).

    Code, Modulation: specs that replace the mode's own, or empty. The receiver learns them from
    each header. OFDM, Interleaver: likewise, but the receiver needs the same ones. Sample Rate,
    Centre: in Hz. None keeps the signal's own.

    Gap: the zeros that end each burst. A burst has the tags tx_sob and tx_eob and a length tag,
    for a USRP. With Zeros When Idle the stream never pauses and has no tags, as a HackRF or a
    simulated line needs.

    ready: a message as each burst begins, which paces a PLC Packet Source. A PMT_EOF message
    ends the stream after the packets before it.

file_format: 1
