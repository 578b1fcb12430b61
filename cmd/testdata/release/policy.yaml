# Call retention values: 0 is no protection, 3 is total protection.
crv:
  default: 0
  by_priority: {"12-14": 2, "15": 3}
  by_ssi: {"2000-2999": 3}
ack_timeout: 10s
