id: plcldpc_packet_source
label: PLC Packet Source
category: '[PLC LDPC]/Modem'

parameters:
-   id: companion
    dtype: raw
    default: plcldpc.companion
    hide: all
-   id: path
    label: File
    dtype: file_open
    default: ''
-   id: repeat
    label: Times
    dtype: int
    default: '1'
    hide: ${ 'none' if path else 'part' }
-   id: count
    label: Test Packets
    dtype: int
    default: '0'
    hide: ${ 'part' if path else 'none' }
-   id: packet_bytes
    label: Packet Bytes
    dtype: int
    default: '1000'
-   id: settings
    label: Settings
    dtype: ${ companion.check('packet_source', '', count, packet_bytes, repeat) }
    hide: all

inputs:
-   id: ready
    domain: message

outputs:
-   id: packets
    domain: message

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.packet_source(${path}, ${count}, ${packet_bytes}, ${repeat})

documentation: |-
    Makes the packets of `plcldpc tx` for a PLC Transmitter: a File so many Times, or without a
    file numbered Test Packets. For either, 0 means no end. After the last packet the
    transmitter ends its stream.

    Packet Bytes: 19 to 65,535, of which 18 are a header with the offset and the length.

    ready: connect the transmitter's port of that name, which sets the pace.

file_format: 1
