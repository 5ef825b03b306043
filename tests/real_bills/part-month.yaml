# The rates of the bill for part of October.
format: 1
utility: {slug: part-month, name: Test, address: Test, nip: "9990000103", bank_account: "78999000000000000000000002", is_sample: true}
decision: {issuer: board, case_number: "1", introduction_date: 2026-01-01}
tariff:
  name: part-month
  services: both
  prices: net
  valid_from: 2026-01-01
  month_places: 3
  schedules:
    - {name: w, clause: "1", other_hours: night, days_off: weekends_and_holidays, hours: [{zone: day, hours: "6-13, 15-22"}]}
  groups:
    - code: G12w
      schedule: w
      rates:
        - {charge: energy, zone: day, value: 0.58123, unit: zł/kWh, clause: "1"}
        - {charge: energy, zone: night, value: 0.42850, unit: zł/kWh, clause: "1"}
        - {charge: trade, value: 8.48, unit: zł/month, clause: "1"}
        - {charge: network_variable, zone: day, value: 0.42760, unit: zł/kWh, clause: "1"}
        - {charge: network_variable, zone: night, value: 0.08450, unit: zł/kWh, clause: "1"}
        - {charge: network_fixed, value: 14.98, unit: zł/month, clause: "1"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "1"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "1"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "1"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "1"}
