# The rates of the net-billing bills.
format: 1
utility: {slug: billing, name: Test, address: Test, nip: "9990000103", bank_account: "78999000000000000000000002", is_sample: true}
decision: {issuer: board, case_number: "1", introduction_date: 2026-01-01}
tariff:
  name: billing
  services: both
  prices: net
  valid_from: 2026-01-01
  month_places: 0
  schedules:
    - {name: w, clause: "1", other_hours: night, days_off: weekends_and_holidays, hours: [{zone: day, hours: "6-13, 15-22"}]}
  groups:
    - code: G11
      rates:
        - {charge: energy, value: 0.605286, unit: zł/kWh, clause: "1"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "1"}
        - {charge: trade, value: 20.32, unit: zł/month, clause: "1"}
        - {charge: network_variable, value: 0.3485, unit: zł/kWh, clause: "1"}
        - {charge: network_fixed, value: 11.77, unit: zł/month, clause: "1"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "1"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "1"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "1"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "1"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "1"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "1"}
    - code: G12w
      schedule: w
      rates:
        - {charge: energy, zone: day, value: 0.6107, unit: zł/kWh, clause: "1"}
        - {charge: energy, zone: night, value: 0.3990, unit: zł/kWh, clause: "1"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "1"}
        - {charge: network_variable, zone: day, value: 0.4017, unit: zł/kWh, clause: "1"}
        - {charge: network_variable, zone: night, value: 0.0851, unit: zł/kWh, clause: "1"}
        - {charge: network_fixed, value: 20.17, unit: zł/month, clause: "1"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "1"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "1"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "1"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "1"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "1"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "1"}
  rules:
    - {kind: excise_in_price, clause: "2"}
    - {kind: net_billing, clause: "3", monthly_series: rcem, hourly_series: rce, factor: 1.23, usable_at_once: true,
       monthly_refund_percent: 20, hourly_refund_percent: 30}
