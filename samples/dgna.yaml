# SS-DGNA ASSIGN, as far as worked example E.4 of TS 100 392-2 gives its layout.
version: 1
services:
  - ss_type: 22
    document: 392-2
    pdus:
      - name: ASSIGN
        type: 7
        direction: down
        clause: E.1.2
        fields:
          - {name: number_of_groups, bits: 5}
          - name: groups
            title: Group assignment
            repeat: number_of_groups
            fields:
              - {name: group_ssi, title: Group SSI, bits: 24, summary: true, privacy: identity}
              - {name: group_extension_present, bits: 1, derived: true, values: {0: Not present, 1: Present}}
              - {name: group_extension, bits: 24, if: {group_extension_present: 1}, privacy: network}
              - {name: attachment_mode, bits: 3, privacy: public}
              - {name: class_of_usage, bits: 3, type: 2, privacy: public}
              - name: mnemonic_group_name
                type: 2
                fields:
                  - {name: text_coding_scheme, bits: 7}
                  - {name: mnemonic_length, bits: 8}
                  - {name: mnemonic, length: mnemonic_length, text: text_coding_scheme, summary: true}
              # The example has these three absent, so it gives their P-bits and no more.
              - {name: security_related_information, type: 2, undecoded: true}
              - {name: additional_group_information, type: 2, undecoded: true}
              - {name: vgssi, title: (V)GSSI, type: 2, undecoded: true}
          - {name: ack_requested, title: Acknowledgement requested, bits: 1, privacy: public}
