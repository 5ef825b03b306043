# The invented rates of the Ministry of Finance's specimen invoice.
format: 1
utility: {slug: ministry, name: Test, address: Test, nip: "9990000103", bank_account: "78999000000000000000000002", is_sample: true}
decision: {issuer: board, case_number: "1", introduction_date: 2026-01-01}
tariff:
  name: ministry
  services: both
  prices: net
  valid_from: 2026-01-01
  month_places: 4
  schedules:
    - {name: w, clause: "1", other_hours: night, days_off: weekends_and_holidays, hours: [{zone: day, hours: "6-13, 15-22"}]}
  groups:
    - code: G11
      rates:
        - {charge: energy, value: 0.9000, unit: zł/kWh, clause: "1"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "1"}
        - {charge: network_fixed, value: 7.3000, unit: zł/month, clause: "1"}
        - {charge: transition, value: 0.0300, unit: zł/month, clause: "1"}
        - {charge: capacity, value: 0.0000, unit: zł/month, clause: "1"}
        - {charge: network_variable, value: 0.2500, unit: zł/kWh, clause: "1"}
        - {charge: quality, zone: all_day, value: 0.0400, unit: zł/kWh, clause: "1"}
        - {charge: oze, zone: all_day, value: 0.0040, unit: zł/kWh, clause: "1"}
        - {charge: cogeneration, zone: all_day, value: 0.0030, unit: zł/kWh, clause: "1"}
        - {charge: subscription, value: 2.5000, unit: zł/month, clause: "1"}
  rules:
    - {kind: excise_in_price, clause: "2"}
