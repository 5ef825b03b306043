# A fictional distributor: its tariff of 2026. docs/tariffs.md says which figures are made up.
# A sample: the NIP and the bank account are made up.
format: 1

utility:
  slug: network
  name: Sieć Przykładowa sp. z o.o.
  address: "ul. Próbna 2, 20-001 Lublin"
  nip: "9991070005"
  bank_account: "40999000000000000000000007"
  invoice_prefix: SP
  is_sample: true
  contact: siec@example.com

decision:
  issuer: ure
  case_number: SIEC.4211.1.2025
  decision_date: 2025-12-10
  publication_date: 2025-12-17
  introduction_date: 2026-01-01
  expiry_date: 2026-12-31
  note: "Przedsiębiorstwo, decyzja i numery punktów taryfy są zmyślone."

tariff:
  name: Taryfa dystrybucyjna 2026
  services: distribution
  prices: net
  valid_from: 2026-01-01
  valid_to: 2026-09-30
  month_places: 4
  average_wage: 8181.72
  schedules:
    - name: dzień i noc
      clause: "1.3"
      other_hours: day
      hours:
        - {zone: night, hours: 22-6}
        - {zone: night, months: 10-3, hours: 13-15}
        - {zone: night, months: 4-9, hours: 15-17}
    - name: noc od 22 do 6
      clause: "1.3"
      other_hours: day
      hours:
        - {zone: night, hours: 22-6}
  groups:
    - code: G11
      description: jedna strefa
      clause: "1.1"
      households_only: true
      rates:
        - {charge: network_variable, value: 0.3469, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, phases: 1, value: 5.50, unit: zł/month, clause: "3.2"}
        - {charge: network_fixed, phases: 3, value: 9.98, unit: zł/month, clause: "3.2"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 4.50, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 2.25, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.75, unit: zł/month, clause: "3.7"}
        - {charge: subscription, prepaid: true, value: 0.40, unit: zł/month, clause: "3.8"}
    - code: G12
      description: dzień i noc
      clause: "1.1"
      schedule: dzień i noc
      households_only: true
      rates:
        - {charge: network_variable, zone: day, value: 0.4014, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: night, area: north, value: 0.0765, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, zone: night, area: south, value: 0.0665, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, phases: 1, value: 8.50, unit: zł/month, clause: "3.2"}
        - {charge: network_fixed, phases: 3, value: 14.40, unit: zł/month, clause: "3.2"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 4.50, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 2.25, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.75, unit: zł/month, clause: "3.7"}
        - {charge: subscription, prepaid: true, value: 0.40, unit: zł/month, clause: "3.8"}
    - code: G12as
      description: tania noc ponad zużycie z roku bazowego
      clause: "1.1"
      schedule: noc od 22 do 6
      households_only: true
      rates:
        - {charge: network_variable, value: 0.3469, unit: zł/kWh, clause: "3.1"}
        - {charge: network_above_base, value: 0.0489, unit: zł/kWh, clause: "3.9"}
        - {charge: network_fixed, phases: 1, value: 11.00, unit: zł/month, clause: "3.2"}
        - {charge: network_fixed, phases: 3, value: 19.96, unit: zł/month, clause: "3.2"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 4.50, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 2.25, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.75, unit: zł/month, clause: "3.7"}
        - {charge: subscription, prepaid: true, value: 0.40, unit: zł/month, clause: "3.8"}
    - code: C11
      description: "niskie napięcie, jedna strefa"
      clause: "1.1"
      voltage: low
      power_up_to_kw: 40
      rates:
        - {charge: network_variable, value: 0.2568, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 6.54, unit: zł/kW/month, clause: "3.2"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: capacity_kwh, national: capacity_kwh, unit: zł/kWh, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 4.50, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 2.25, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.75, unit: zł/month, clause: "3.7"}
        - {charge: subscription, prepaid: true, value: 0.40, unit: zł/month, clause: "3.8"}
    - code: C11em
      description: stacje ładowania
      clause: "1.1"
      voltage: low
      power_up_to_kw: 40
      reserved_for: ogólnodostępne stacje ładowania
      rates:
        - {charge: network_variable, utilisation: low, value: 0.5136, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, utilisation: high, value: 0.3852, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, utilisation: low, value: 1.64, unit: zł/kW/month, clause: "3.2"}
        - {charge: network_fixed, utilisation: high, value: 6.54, unit: zł/kW/month, clause: "3.2"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: capacity_kwh, national: capacity_kwh, unit: zł/kWh, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 4.50, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 2.25, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.75, unit: zł/month, clause: "3.7"}
        - {charge: subscription, prepaid: true, value: 0.40, unit: zł/month, clause: "3.8"}
    - code: C11s
      description: straże pożarne
      clause: "1.1"
      voltage: low
      power_up_to_kw: 40
      reserved_for: jednostki ochrony przeciwpożarowej
      rates:
        - {charge: network_variable, value: 0.2054, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, value: 6.54, unit: zł/kW/month, clause: "3.2"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: capacity_kwh, national: capacity_kwh, unit: zł/kWh, clause: "3.6"}
        - {charge: subscription, billing_months: 1, value: 4.50, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 2, value: 2.25, unit: zł/month, clause: "3.7"}
        - {charge: subscription, billing_months: 6, value: 0.75, unit: zł/month, clause: "3.7"}
        - {charge: subscription, prepaid: true, value: 0.40, unit: zł/month, clause: "3.8"}
    - code: C21
      description: "niskie napięcie, ponad 40 kW"
      clause: "1.1"
      voltage: low
      power_above_kw: 40
      rates:
        - {charge: network_variable, area: north, value: 0.2150, unit: zł/kWh, clause: "3.1"}
        - {charge: network_variable, area: south, value: 0.2330, unit: zł/kWh, clause: "3.1"}
        - {charge: network_fixed, area: north, value: 27.60, unit: zł/kW/month, clause: "3.2"}
        - {charge: network_fixed, area: south, value: 24.90, unit: zł/kW/month, clause: "3.2"}
        - {charge: quality, national: quality_low, unit: zł/kWh, clause: "3.3"}
        - {charge: oze, national: oze, unit: zł/kWh, clause: "3.4"}
        - {charge: cogeneration, national: cogeneration, unit: zł/kWh, clause: "3.5"}
        - {charge: capacity, national: capacity_flat, unit: zł/month, clause: "3.6"}
        - {charge: capacity_kwh, national: capacity_kwh, unit: zł/kWh, clause: "3.6"}
        - {charge: subscription, value: 9.50, unit: zł/month, clause: "3.7"}
  rules:
    - kind: capacity_hours
      clause: "3.6"
      hours: 7-22
      flat_up_to_kw: 16
      table:
        - {below_percent: 5, coefficient: 0.17}
        - {below_percent: 10, coefficient: 0.50}
        - {below_percent: 15, coefficient: 0.83}
    - kind: base_year
      clause: "3.9"
      groups: [G12as]
      zone: night
    - kind: charging_station
      clause: "3.10"
      groups: [C11em]
      low_up_to: 0.100
    - kind: storage
      clause: "3.11"
      groups: [C21]
    - kind: shared_power
      clause: "3.12"
      groups: [C21]
    - kind: end_users
      clause: "3.13"
      groups: [C21]
    - kind: excess_power
      clause: "4.1"
      groups: [C21]
      method: ten_largest
      multiplier: 1
      faulty_meter_months: 3
    - kind: group_change
      clause: "1.2"
      months: 12
    - kind: connection_outlay
      clause: "13.1"
      table:
        - {connection_group: III, percent: 25}
    - kind: supply_bonuses
      clause: "42; 43"
      price: 500.00
      per_hour: 10.00
      low_voltage_multiplier: 10
      high_voltage_multiplier: 5
    - kind: illegal_consumption
      clause: "46"
      groups: [G11, C11, C21]
      price: 500.00
      multiplier: 2
      multiplier_without_contract: 5
      proven_multiplier_without_contract: 5
      kwh_per_fuse_ampere: 125
      default_fuse_a: 25
      single_phase_kwh: 3000
      small_meter_a: 20
      small_meter_kwh: 6000
      kwh_per_meter_ampere: 300
      indirect_factor: 2.5
      with_fixed_charge: true
      may_be_lowered: true
  fees:
    - {kind: bonus, clause: "44.1", value: 1, divisor: 50, unit: wage, name: Nieprzyjęte zgłoszenie lub reklamacja}
    - {kind: bonus, clause: "44.2", value: 1, divisor: 15, unit: wage, name: Zwłoka w usuwaniu zakłóceń}
    - {kind: bonus, clause: "44.5", value: 1, divisor: 10, unit: wage, name: Brak powiadomienia o planowanej przerwie}
    - {kind: bonus, clause: "44.11", value: 1, divisor: 250, unit: wage/day, late_answer: true, name: Spóźniona odpowiedź na reklamację}
