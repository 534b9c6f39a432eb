id: plcldpc_packet_sink
label: PLC Packet Sink
category: '[PLC LDPC]/Modem'

parameters:
-   id: path
    label: File
    dtype: file_save
    default: ''

inputs:
-   id: packets
    domain: message
-   id: counters
    domain: message
    optional: true

templates:
    imports: from gnuradio import plcldpc
    make: plcldpc.packet_sink(${path})

documentation: |-
    Takes a PLC Receiver's packets, as `plcldpc rx` does. It counts test packets until a file
    begins, and then follows that file.

    File: written once the file is whole, or as the flowgraph stops with zeros for lost packets.
    If empty, nothing is written.

    Its method `status()` gives three lines for a QT GUI Label: the receiver's counters, the last
    packet's measurements, and how much has arrived.

file_format: 1
