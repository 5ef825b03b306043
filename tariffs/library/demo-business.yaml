# A fictional utility: its tariff of 2026 for businesses. All its own rates are made up.
# A sample: the NIP and the bank account are made up.
format: 1

utility:
  slug: demo
  name: Energetyka Przykładowa sp. z o.o.
  address: "ul. Próbna 1, 00-001 Łódź"
  nip: "9991060001"
  bank_account: "67999000000000000000000006"
  invoice_prefix: FV
  is_sample: true
  contact: biuro@example.com

decision:
  issuer: ure
  case_number: DEMO.4211.1.2025
  decision_date: 2025-12-10
  publication_date: 2025-12-17
  introduction_date: 2026-01-01
  note: "Przedsiębiorstwo, decyzja i numery punktów taryfy są zmyślone."

tariff:
  name: Taryfa 2026 dla firm
  services: both
  prices: net
  valid_from: 2026-01-01
  subscription_service: distribution
  average_wage: 8000.00
  schedules:
    - name: trzy strefy
      clause: "1.3"
      other_hours: rest
      days_off: weekends_and_holidays
      days_off_need_meter: true
      hours:
        - {zone: morning_peak, hours: 7-13}
        - {zone: afternoon_peak, months: 4-9, hours: 19-22}
        - {zone: afternoon_peak, months: 10-3, hours: 16-21}
  groups:
    - code: C11
      description: "niskie napięcie, jedna strefa"
      clause: "1.1"
      billing_months: 1
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
      rates:
        - {charge: energy, zone: all_day, value: 0.6500, unit: zł/kWh, clause: "2.1"}
        - {charge: trade, value: 30.00, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: all_day, value: 0.3200, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 7.50, unit: zł/kW/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: capacity_kwh, national: capacity_kwh, unit: zł/kWh, clause: "3.6"}
        - {charge: subscription, value: 5.80, unit: zł/month, clause: "3.7"}
    - code: C21
      description: "niskie napięcie, jedna strefa"
      clause: "1.1"
      billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
      rates:
        - {charge: energy, zone: all_day, value: 0.6200, unit: zł/kWh, clause: "2.1"}
        - {charge: trade, value: 30.00, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: all_day, value: 0.2400, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 28.00, unit: zł/kW/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity_kwh, national: capacity_kwh, unit: zł/kWh, clause: "3.6"}
        - {charge: subscription, value: 9.50, unit: zł/month, clause: "3.7"}
    - code: B23
      description: "średnie napięcie, trzy strefy"
      clause: "1.1"
      schedule: trzy strefy
      billing_months: 1
      voltage: medium
      power_above_kw: 40
      rates:
        - {charge: energy, zone: morning_peak, value: 590.00, unit: zł/MWh, clause: "2.1"}
        - {charge: energy, zone: afternoon_peak, value: 720.00, unit: zł/MWh, clause: "2.1"}
        - {charge: energy, zone: rest, value: 470.00, unit: zł/MWh, clause: "2.1"}
        - {charge: trade, value: 30.00, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: morning_peak, value: 70.00, unit: zł/MWh, clause: "3.1"}
        - {charge: network_variable, zone: afternoon_peak, value: 95.00, unit: zł/MWh, clause: "3.1"}
        - {charge: network_variable, zone: rest, value: 25.00, unit: zł/MWh, clause: "3.1"}
        - {charge: network_fixed, value: 21.00, unit: zł/kW/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_high, unit: zł/MWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/MWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/MWh, clause: "3.5"}
        - {charge: capacity_kwh, national: capacity_kwh, unit: zł/MWh, clause: "3.6"}
        - {charge: subscription, value: 18.00, unit: zł/month, clause: "3.7"}
  rules:
    - kind: excise_in_price
      clause: "2.3"
    - kind: net_billing
      clause: "5.1"
      monthly_series: rcem
      hourly_series: rce
      factor: 1.23
      months: 12
      monthly_refund_percent: 20
      hourly_refund_percent: 30
      usable_at_once: true
    - kind: net_metering
      clause: "5.2"
      small_up_to_kw: 10
      small_factor: 0.8
      large_factor: 0.7
      months: 12
    - kind: group_change
      clause: "1.2"
      months: 12
    - kind: supply_bonuses
      clause: "6.1"
      per_hour: 10.00
      low_voltage_multiplier: 10
      high_voltage_multiplier: 5
      price: 500.00
    - kind: capacity_hours
      clause: "3.6"
      hours: 7-22
      flat_up_to_kw: 16
      table:
        - {below_percent: 5, coefficient: 0.17}
        - {below_percent: 10, coefficient: 0.50}
        - {below_percent: 15, coefficient: 0.83}
    - kind: excess_power
      clause: "4.1"
      groups: [C21, B23]
      method: ten_largest
      multiplier: 1
    - kind: reactive_price
      clause: "4.2"
      idle_clause: "4.3"
      capacitive_clause: "4.3"
      groups: [C11, C21]
      tg_phi0: 0.4
      lowest_tg_phi0: 0.2
      highest_tg_phi0: 0.4
      multiplier: 3
      price: 500.00
    - kind: reactive_price
      clause: "4.2"
      idle_clause: "4.3"
      capacitive_clause: "4.3"
      groups: [B23]
      default_groups: [B23]
      tg_phi0: 0.4
      lowest_tg_phi0: 0.2
      highest_tg_phi0: 0.4
      multiplier: 1
      price: 500.00
    - kind: fixed_surcharge
      clause: "4.4"
      when: power_reduced
      percent: 10
    - kind: transformer_losses
      clause: "4.5"
      energy_percent: 3
      power_percent: 3
      inductive_percent: 10
    - kind: special_contracts
      clause: "1.4"
  fees:
    - {kind: service, clause: "7.1", value: 120.00, unit: zł, name: Wznowienie dostaw}
    - {kind: service, clause: "7.2", value: 80.00, unit: zł, name: Sprawdzenie licznika}
    - {kind: bonus, clause: "6.2", value: 0.02, unit: wage, name: Nieprzyjęte zgłoszenie lub reklamacja}
    - {kind: bonus, clause: "6.2", value: 0.004, unit: wage/day, late_answer: true, name: Spóźniona odpowiedź na reklamację}
