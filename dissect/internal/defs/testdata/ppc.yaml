# SS-PPC's DEFINE and USER-PRE-EMPTED, under a spare SS type.
version: 1
services:
  - ss_type: 40
    name: TWIN
    document: 12-16
    pdus:
      - name: DEFINE
        type: 5
        direction: up
        clause: 5.4.3
        fields:
          - use: identities
          - {name: activation, bits: 1, values: {0: Activated, 1: Deactivated}}
          - {name: number_of_definitions, bits: 2, values: {1: 1 definition, 2: 2 definitions}, others: reserved}
          - name: definitions
            repeat: number_of_definitions
            fields:
              - name: basic_service
                bits: 2
                values: {0: All applicable basic services, 1: Circuit mode speech, 2: Circuit mode data, 3: Reserved}
              - name: priority
                bits: 4
                values: &priorities
                  0: Priority not defined
                  1: Priority 1 (lowest)
                  2-11: Priority {n}
                  12: {name: Pre-emptive priority 1, alert: true}
                  13: {name: Pre-emptive priority 2, alert: true}
                  14: {name: Pre-emptive priority 3, alert: true}
                  15: {name: Pre-emptive priority 4 (emergency), alert: true}
              - {name: non_group_priority, title: Non-group priority, bits: 4, type: 2, values: *priorities}
          - {name: delivery, bits: 1, values: {0: To be delivered, 1: Not to be delivered}}
          - {name: acknowledgement, bits: 1, values: {0: Acknowledgement requested, 1: Acknowledgement not requested}}
      - name: USER-PRE-EMPTED
        type: 16
        direction: down
        clause: 5.4.14
        fields:
          - {name: number_of_parties, bits: 5, values: {0: No party, 1: 1 party, 2-31: "{n} parties"}}
          - name: parties
            repeat: number_of_parties
            fields:
              - {use: identity, type: 2}
              - {use: external_number, type: 2}
