# A made-up service that uses every construct.
version: 1
elements:
  nested:
    - {name: x, bits: 2}
    - {name: y, bits: 1, type: 2}
services:
  - ss_type: 50
    manufacturer: 7
    name: ACME
    pdu_type_bits: 3
    pdus:
      - name: REPORT
        type: 2
        fields:
          - {name: kind, bits: 2, derived: true}
          - {name: level, bits: 4, if: {kind: [1, 3]}, summary: true, values: {0-7: Quiet, 8-14: Loud, 15: {name: Off, class: not-allowed}}}
          - {name: level, bits: 8, unless: {kind: [1, 3]}}
          - {use: identity, prefix: from}
          - use: range_type
          - {name: targets, repeat: range_type, use: identity}
          - {name: octets, bits: 2, count: {plus: 1}}
          - {name: text, length: octets, unit: 8}
          - {name: pair, bits: 2, repeat: 2}
          - {use: nested, type: 2}
          - {name: tone, type: 3, id: 2, bits: 3, repeat: rest}
          - name: tags
            type: 3
            id: 5
            repeatable: true
            fields:
              - {name: tag, bits: 4}
              - {name: value, length: rest}
