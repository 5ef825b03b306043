# A fictional utility: its tariff of 2026 for households. docs/tariffs.md says which figures are made up.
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
  name: Taryfa 2026 dla gospodarstw domowych
  services: both
  prices: net
  valid_from: 2026-01-01
  month_places: 0
  subscription_service: distribution
  average_wage: 8000.00
  schedules:
    - name: dzień i noc
      clause: "1.3"
      other_hours: night
      hours:
        - {zone: day, hours: "6-13, 15-22"}
    - name: dzień bez dni wolnych
      clause: "1.3"
      other_hours: night
      days_off: weekends_and_holidays
      hours:
        - {zone: day, hours: "6-13, 15-22"}
    - name: trzy strefy
      clause: "1.3"
      other_hours: rest
      days_off: weekends_and_holidays
      hours:
        - {zone: morning_peak, hours: 7-13}
        - {zone: afternoon_peak, months: 4-9, hours: 19-22}
        - {zone: afternoon_peak, months: 10-3, hours: 16-21}
    - name: tanie południe
      clause: "1.3"
      other_hours: night
      days_off: weekends_and_holidays
      hours:
        - {zone: midday, months: 4-9, hours: 9-17}
        - {zone: day, months: 4-9, hours: "7-9, 17-21"}
        - {zone: midday, months: 10-3, hours: 10-15}
        - {zone: day, months: 10-3, hours: "7-10, 15-21"}
        - {zone: day_off_midday, months: 4-9, hours: 9-17, days: off}
        - {zone: day_off_day, months: 4-9, hours: "7-9, 17-21", days: off}
        - {zone: day_off_midday, months: 10-3, hours: 10-15, days: off}
        - {zone: day_off_day, months: 10-3, hours: "7-10, 15-21", days: off}
  groups:
    - code: G11
      description: jedna strefa
      clause: "1.1"
      households_only: true
      billing_months: 2
      longest_billing_months: 12
      rates:
        - {charge: energy, zone: all_day, value: 0.6114, unit: zł/kWh, clause: "2.1"}
        - {charge: trade, value: 16.18, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: all_day, value: 0.3485, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 11.77, unit: zł/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 12, value: 0.38, unit: zł/month, clause: "3.7"}
    - code: G12
      description: dzień i noc
      clause: "1.1"
      schedule: dzień i noc
      households_only: true
      billing_months: 2
      longest_billing_months: 12
      rates:
        - {charge: energy, zone: day, value: 0.5839, unit: zł/kWh, clause: "2.1"}
        - {charge: energy, zone: night, value: 0.3803, unit: zł/kWh, clause: "2.1"}
        - {charge: trade, value: 16.18, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: day, value: 0.3844, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: night, value: 0.0827, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 20.17, unit: zł/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 12, value: 0.38, unit: zł/month, clause: "3.7"}
    - code: G12w
      description: "dzień i noc, tanie dni wolne"
      clause: "1.1"
      schedule: dzień bez dni wolnych
      households_only: true
      billing_months: 2
      longest_billing_months: 12
      rates:
        - {charge: energy, zone: day, value: 0.6107, unit: zł/kWh, clause: "2.1"}
        - {charge: energy, zone: night, value: 0.3990, unit: zł/kWh, clause: "2.1"}
        - {charge: trade, value: 16.18, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: day, value: 0.4017, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: night, value: 0.0851, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 20.17, unit: zł/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 12, value: 0.38, unit: zł/month, clause: "3.7"}
    - code: G13
      description: trzy strefy
      clause: "1.1"
      schedule: trzy strefy
      households_only: true
      billing_months: 2
      longest_billing_months: 12
      rates:
        - {charge: energy, zone: morning_peak, value: 0.5500, unit: zł/kWh, clause: "2.1"}
        - {charge: energy, zone: afternoon_peak, value: 0.7200, unit: zł/kWh, clause: "2.1"}
        - {charge: energy, zone: rest, value: 0.4100, unit: zł/kWh, clause: "2.1"}
        - {charge: trade, value: 16.18, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: morning_peak, value: 0.2203, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: afternoon_peak, value: 0.3898, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: rest, value: 0.0392, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 10.86, unit: zł/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 12, value: 0.38, unit: zł/month, clause: "3.7"}
    - code: G13s
      description: "tanie południe, sezonowa"
      clause: "1.1"
      schedule: tanie południe
      households_only: true
      billing_months: 2
      longest_billing_months: 12
      rates:
        - {charge: energy, value: 0.5200, unit: zł/kWh, clause: "2.1"}
        - {charge: trade, value: 16.18, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: night, value: 0.1094, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: midday, season: summer, value: 0.1000, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: day, season: summer, value: 0.2842, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: day_off_midday, season: summer, value: 0.0400, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: day_off_day, season: summer, value: 0.1176, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: midday, season: winter, value: 0.1999, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: day, season: winter, value: 0.3332, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: day_off_midday, season: winter, value: 0.1200, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: day_off_day, season: winter, value: 0.1960, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 10.86, unit: zł/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 12, value: 0.38, unit: zł/month, clause: "3.7"}
    - code: G11d
      description: cena dynamiczna z marżą
      clause: "1.1"
      households_only: true
      billing_months: 1
      longest_billing_months: 12
      rates:
        - {charge: energy, value: 0.0800, unit: zł/kWh, clause: "2.4"}
        - {charge: trade, value: 16.18, unit: zł/month, clause: "2.2"}
        - {charge: network_variable, zone: all_day, value: 0.3485, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 11.77, unit: zł/month, clause: "3.2"}
        - {charge: excise, national: excise, unit: zł/MWh, clause: "2.3"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 0.74, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.70, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 12, value: 0.38, unit: zł/month, clause: "3.7"}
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
    - kind: market_prices
      clause: "2.4"
      groups: [G11d]
      series: rce
  fees:
    - {kind: service, clause: "7.1", value: 120.00, unit: zł, name: Wznowienie dostaw}
    - {kind: service, clause: "7.2", value: 80.00, unit: zł, name: Sprawdzenie licznika}
    - {kind: bonus, clause: "6.2", value: 0.02, unit: wage, name: Nieprzyjęte zgłoszenie lub reklamacja}
    - {kind: bonus, clause: "6.2", value: 0.004, unit: wage/day, late_answer: true, name: Spóźniona odpowiedź na reklamację}
