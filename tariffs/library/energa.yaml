# ENERGA Gdańska Kompania Energetyczna, the tariff approved on 2000-06-13. Prices include 22% VAT.
# A clause is "chapter.point", or a chapter and its table.
# A sample: the NIP and the bank account are made up.
format: 1

utility:
  slug: energa
  name: ENERGA Gdańska Kompania Energetyczna S.A.
  address: "ul. Marynarki Polskiej 130, 80-557 Gdańsk"
  nip: "9991010003"
  concession: "PEE/41/2686/U/2/98/BK, OEE/42/2686/U/2/98/BK"
  bank_account: "08999000000000000000000001"
  invoice_prefix: ENG
  is_sample: true

decision:
  issuer: ure
  case_number: DTA-821/2686-B/7/2000/AK
  decision_date: 2000-06-13
  introduction_date: 2000-07-01
  dates_assumed: true
  note: >-
    Dokument nie podaje daty publikacji ani wprowadzenia. Datę wprowadzenia przyjęto umownie.
  has_latest_day: false
  discontinued: Ustalenie współczynnika korekcyjnego X

tariff:
  name: Taryfa ENERGA 2000
  services: both
  prices: gross
  vat_included: 22
  valid_from: 2000-07-01
  medium_voltage_up_to_kv: 30
  schedules:
    - name: trzy strefy
      clause: "5.14"
      other_hours: rest
      days_off: weekends_and_holidays
      days_off_need_meter: true
      hours:
        - {zone: morning_peak, hours: 7-13}
        - {zone: afternoon_peak, months: 4-9, hours: 19-22}
        - {zone: afternoon_peak, months: 10-3, hours: 16-21}
    - name: szczyt według miesięcy
      clause: "5.15"
      other_hours: off_peak
      hours:
        - {zone: peak, months: 11-2, hours: "8-11, 16-21"}
        - {zone: peak, months: "3, 10", hours: "8-11, 18-21"}
        - {zone: peak, months: "4, 9", hours: "8-11, 19-21"}
        - {zone: peak, months: 5-8, hours: "8-11, 20-21"}
    - name: dzień 6-21
      clause: "5.16"
      other_hours: night
      hours:
        - {zone: day, hours: 6-21}
    - name: szczyt według pór roku
      clause: "5.17"
      other_hours: off_peak
      hours:
        - {zone: peak, months: 4-9, hours: "8-11, 20-21"}
        - {zone: peak, months: 10-3, hours: "8-11, 17-21"}
    - name: dzień i noc
      clause: "5.17"
      other_hours: night
      hours:
        - {zone: day, hours: "6-13, 15-22", variant: 13-15}
        - {zone: day, hours: "6-14, 16-22", variant: 14-16}
  groups:
    - code: A21
      description: "wysokie napięcie, jedna strefa"
      clause: "3.7; 5.1; 5.6"
      billing_months: 1
      longest_billing_months: 1
      voltage: high
      power_above_kw: 40
      rates:
        - {charge: energy, zone: all_day, value: 159.15, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: network_variable, zone: all_day, value: 58.00, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_fixed, value: 7.58, unit: zł/kW/month, clause: "14 tab. 1"}
        - {charge: subscription, value: 10.14, unit: zł/month, clause: "15 tab. 1"}
    - code: A22
      description: "wysokie napięcie, szczyt i pozaszczyt"
      clause: "3.7; 5.1; 5.6"
      schedule: szczyt według miesięcy
      billing_months: 1
      longest_billing_months: 1
      voltage: high
      power_above_kw: 40
      rates:
        - {charge: energy, zone: peak, value: 250.60, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: energy, zone: off_peak, value: 147.97, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: network_variable, zone: peak, value: 67.70, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_variable, zone: off_peak, value: 55.40, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_fixed, value: 7.58, unit: zł/kW/month, clause: "14 tab. 1"}
        - {charge: subscription, value: 10.14, unit: zł/month, clause: "15 tab. 1"}
    - code: A23
      description: "wysokie napięcie, trzy strefy"
      clause: "3.7; 5.1; 5.6"
      schedule: trzy strefy
      billing_months: 1
      longest_billing_months: 1
      voltage: high
      power_above_kw: 40
      rates:
        - {charge: energy, zone: morning_peak, season: winter, value: 191.83, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: energy, zone: afternoon_peak, season: winter, value: 303.16, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: energy, zone: rest, season: winter, value: 98.05, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: energy, zone: morning_peak, season: summer, value: 182.99, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: energy, zone: afternoon_peak, season: summer, value: 246.56, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: energy, zone: rest, season: summer, value: 102.76, unit: zł/MWh, clause: "15 tab. 1"}
        - {charge: network_variable, zone: morning_peak, season: winter, value: 29.15, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_variable, zone: afternoon_peak, season: winter, value: 31.89, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_variable, zone: rest, season: winter, value: 27.35, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_variable, zone: morning_peak, season: summer, value: 31.67, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_variable, zone: afternoon_peak, season: summer, value: 33.21, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_variable, zone: rest, season: summer, value: 29.71, unit: zł/MWh, clause: "14 tab. 1"}
        - {charge: network_fixed, value: 7.58, unit: zł/kW/month, clause: "14 tab. 1"}
        - {charge: subscription, value: 10.14, unit: zł/month, clause: "15 tab. 1"}
    - code: B11
      description: "średnie napięcie, jedna strefa"
      clause: "3.7; 5.1; 5.5"
      billing_months: 1
      longest_billing_months: 1
      voltage: medium
      power_up_to_kw: 40
      rates:
        - {charge: energy, zone: all_day, value: 158.89, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: network_variable, zone: all_day, value: 110.39, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_fixed, value: 4.88, unit: zł/kW/month, clause: "14 tab. 2"}
        - {charge: subscription, value: 10.14, unit: zł/month, clause: "15 tab. 2"}
    - code: B21
      description: "średnie napięcie, jedna strefa"
      clause: "3.7; 5.1; 5.6"
      billing_months: 1
      longest_billing_months: 1
      voltage: medium
      power_above_kw: 40
      rates:
        - {charge: energy, zone: all_day, value: 148.35, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: network_variable, zone: all_day, value: 32.09, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_fixed, value: 11.71, unit: zł/kW/month, clause: "14 tab. 2"}
        - {charge: subscription, value: 10.14, unit: zł/month, clause: "15 tab. 2"}
    - code: B22
      description: "średnie napięcie, szczyt i pozaszczyt"
      clause: "3.7; 5.1; 5.6"
      schedule: szczyt według miesięcy
      billing_months: 1
      longest_billing_months: 1
      voltage: medium
      power_above_kw: 40
      rates:
        - {charge: energy, zone: peak, value: 189.87, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: energy, zone: off_peak, value: 123.82, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: network_variable, zone: peak, value: 39.86, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_variable, zone: off_peak, value: 26.27, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_fixed, value: 11.71, unit: zł/kW/month, clause: "14 tab. 2"}
        - {charge: subscription, value: 10.14, unit: zł/month, clause: "15 tab. 2"}
    - code: B23
      description: "średnie napięcie, trzy strefy"
      clause: "3.7; 5.1; 5.6"
      schedule: trzy strefy
      billing_months: 1
      longest_billing_months: 1
      voltage: medium
      power_above_kw: 40
      rates:
        - {charge: energy, zone: morning_peak, season: winter, value: 154.83, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: energy, zone: afternoon_peak, season: winter, value: 244.46, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: energy, zone: rest, season: winter, value: 79.23, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: energy, zone: morning_peak, season: summer, value: 165.83, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: energy, zone: afternoon_peak, season: summer, value: 223.15, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: energy, zone: rest, season: summer, value: 93.23, unit: zł/MWh, clause: "15 tab. 2"}
        - {charge: network_variable, zone: morning_peak, season: winter, value: 40.42, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_variable, zone: afternoon_peak, season: winter, value: 49.61, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_variable, zone: rest, season: winter, value: 33.42, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_variable, zone: morning_peak, season: summer, value: 30.71, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_variable, zone: afternoon_peak, season: summer, value: 33.26, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_variable, zone: rest, season: summer, value: 27.40, unit: zł/MWh, clause: "14 tab. 2"}
        - {charge: network_fixed, value: 11.71, unit: zł/kW/month, clause: "14 tab. 2"}
        - {charge: subscription, value: 10.14, unit: zł/month, clause: "15 tab. 2"}
    - code: C21
      description: "niskie napięcie, jedna strefa"
      clause: "3.7; 5.1; 5.6"
      billing_months: 1
      longest_billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
      rates:
        - {charge: energy, zone: all_day, value: 0.1945, unit: zł/kWh, clause: "15 tab. 3"}
        - {charge: network_variable, zone: all_day, value: 0.0828, unit: zł/kWh, clause: "14 tab. 3"}
        - {charge: network_fixed, value: 9.19, unit: zł/kW/month, clause: "14 tab. 3"}
        - {charge: subscription, value: 5.14, unit: zł/month, clause: "15 tab. 3"}
    - code: C22a
      description: "niskie napięcie, szczyt i pozaszczyt"
      clause: "3.7; 5.1; 5.6"
      schedule: szczyt według miesięcy
      billing_months: 1
      longest_billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
      rates:
        - {charge: energy, zone: peak, value: 0.2563, unit: zł/kWh, clause: "15 tab. 3"}
        - {charge: energy, zone: off_peak, value: 0.1703, unit: zł/kWh, clause: "15 tab. 3"}
        - {charge: network_variable, zone: peak, value: 0.1438, unit: zł/kWh, clause: "14 tab. 3"}
        - {charge: network_variable, zone: off_peak, value: 0.0923, unit: zł/kWh, clause: "14 tab. 3"}
        - {charge: network_fixed, value: 11.14, unit: zł/kW/month, clause: "14 tab. 3"}
        - {charge: subscription, value: 5.14, unit: zł/month, clause: "15 tab. 3"}
    - code: C22b
      description: "niskie napięcie, dzień i noc"
      clause: "3.7; 5.1; 5.6"
      schedule: dzień 6-21
      billing_months: 1
      longest_billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
      rates:
        - {charge: energy, zone: day, value: 0.2156, unit: zł/kWh, clause: "15 tab. 3"}
        - {charge: energy, zone: night, value: 0.1191, unit: zł/kWh, clause: "15 tab. 3"}
        - {charge: network_variable, zone: day, value: 0.0722, unit: zł/kWh, clause: "14 tab. 3"}
        - {charge: network_variable, zone: night, value: 0.0471, unit: zł/kWh, clause: "14 tab. 3"}
        - {charge: network_fixed, value: 9.93, unit: zł/kW/month, clause: "14 tab. 3"}
        - {charge: subscription, value: 5.14, unit: zł/month, clause: "15 tab. 3"}
    - code: C11
      description: "niskie napięcie, jedna strefa"
      clause: "3.7; 5.1; 5.5"
      billing_months: 2
      longest_billing_months: 2
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
      rates:
        - {charge: energy, zone: all_day, value: 0.1555, unit: zł/kWh, clause: "15 tab. 4"}
        - {charge: network_variable, zone: all_day, value: 0.1525, unit: zł/kWh, clause: "14 tab. 4"}
        - {charge: network_fixed, value: 2.89, unit: zł/kW/month, clause: "14 tab. 4"}
        - {charge: subscription, value: 5.14, unit: zł/month, clause: "15 tab. 4"}
    - code: C12a
      description: "niskie napięcie, szczyt i pozaszczyt"
      clause: "3.7; 5.1; 5.5"
      schedule: szczyt według pór roku
      billing_months: 2
      longest_billing_months: 2
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
      rates:
        - {charge: energy, zone: peak, value: 0.2051, unit: zł/kWh, clause: "15 tab. 4"}
        - {charge: energy, zone: off_peak, value: 0.1398, unit: zł/kWh, clause: "15 tab. 4"}
        - {charge: network_variable, zone: peak, value: 0.1200, unit: zł/kWh, clause: "14 tab. 4"}
        - {charge: network_variable, zone: off_peak, value: 0.0793, unit: zł/kWh, clause: "14 tab. 4"}
        - {charge: network_fixed, value: 2.89, unit: zł/kW/month, clause: "14 tab. 4"}
        - {charge: subscription, value: 5.14, unit: zł/month, clause: "15 tab. 4"}
    - code: C12b
      description: "niskie napięcie, dzień i noc"
      clause: "3.7; 5.1; 5.5"
      schedule: dzień i noc
      billing_months: 2
      longest_billing_months: 2
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
      rates:
        - {charge: energy, zone: day, value: 0.1933, unit: zł/kWh, clause: "15 tab. 4"}
        - {charge: energy, zone: night, value: 0.1207, unit: zł/kWh, clause: "15 tab. 4"}
        - {charge: network_variable, zone: day, value: 0.1313, unit: zł/kWh, clause: "14 tab. 4"}
        - {charge: network_variable, zone: night, value: 0.0892, unit: zł/kWh, clause: "14 tab. 4"}
        - {charge: network_fixed, value: 2.89, unit: zł/kW/month, clause: "14 tab. 4"}
        - {charge: subscription, value: 5.14, unit: zł/month, clause: "15 tab. 4"}
    - code: G11
      description: "gospodarstwa domowe i potrzeby bytowe, jedna strefa"
      clause: "3.7; 5.10"
      billing_months: 6
      longest_billing_months: 6
      households_only: true
      rates:
        - {charge: energy, zone: all_day, value: 0.1765, unit: zł/kWh, clause: "15 tab. 5"}
        - {charge: network_variable, zone: all_day, value: 0.1247, unit: zł/kWh, clause: "14 tab. 5"}
        - {charge: network_fixed, phases: 1, value: 1.61, unit: zł/month, clause: "14 tab. 5"}
        - {charge: network_fixed, phases: 3, value: 2.79, unit: zł/month, clause: "14 tab. 5"}
        - {charge: subscription, value: 0.49, unit: zł/month, clause: "15 tab. 5"}
    - code: G12
      description: "gospodarstwa domowe i potrzeby bytowe, dzień i noc"
      clause: "3.7; 5.10"
      schedule: dzień i noc
      billing_months: 6
      longest_billing_months: 6
      households_only: true
      rates:
        - {charge: energy, zone: day, value: 0.1894, unit: zł/kWh, clause: "15 tab. 5"}
        - {charge: energy, zone: night, value: 0.1108, unit: zł/kWh, clause: "15 tab. 5"}
        - {charge: network_variable, zone: day, value: 0.1454, unit: zł/kWh, clause: "14 tab. 5"}
        - {charge: network_variable, zone: night, value: 0.0399, unit: zł/kWh, clause: "14 tab. 5"}
        - {charge: network_fixed, phases: 1, value: 3.79, unit: zł/month, clause: "14 tab. 5"}
        - {charge: network_fixed, phases: 3, value: 5.40, unit: zł/month, clause: "14 tab. 5"}
        - {charge: subscription, value: 0.60, unit: zł/month, clause: "15 tab. 5"}
    - code: R
      description: odbiorcy bez układu pomiarowego
      clause: "3.7; 5.12"
      billing_months: 6
      longest_billing_months: 6
      metered: false
      rates:
        - {charge: energy, zone: all_day, value: 0.1508, unit: zł/kWh, clause: "15 tab. 6"}
        - {charge: network_variable, zone: all_day, value: 0.0624, unit: zł/kWh, clause: "14 tab. 6"}
        - {charge: network_fixed, value: 10.10, unit: zł/kW/month, clause: "14 tab. 6"}
        - {charge: subscription, value: 1.98, unit: zł/month, clause: "15 tab. 6"}
  rules:
    - kind: fuse_power
      clause: "6.1"
      groups: [B11, C11, C12a, C12b]
      table:
        - {fuse_a: 16, phases: 1, power_kw: 3}
        - {fuse_a: 20, phases: 1, power_kw: 4}
        - {fuse_a: 25, phases: 1, power_kw: 5}
        - {fuse_a: 16, phases: 3, power_kw: 6}
        - {fuse_a: 20, phases: 3, power_kw: 10}
        - {fuse_a: 25, phases: 3, power_kw: 15}
        - {fuse_a: 32, phases: 3, power_kw: 20}
        - {fuse_a: 35, phases: 3, power_kw: 22}
        - {fuse_a: 40, phases: 3, power_kw: 25}
        - {fuse_a: 50, phases: 3, power_kw: 31}
        - {fuse_a: 63, phases: 3, power_kw: 40}
    - kind: sirens
      clause: "6.7; 7.2"
      groups: [R]
      kwh_per_motor: 1
    - kind: fixed_surcharge
      clause: "8.2"
      when: summation
      percent: 30
    - kind: transformer_losses
      clause: "3.3; 3.5; 3.6"
      energy_percent: 3
      power_percent: 3
      inductive_percent: 10
    - kind: excess_power
      clause: "11.1; 11.2"
      groups: [A21, A22, A23, B21, B22, B23, C21, C22a, C22b]
      method: largest
      multiplier: 5
    - kind: reactive_table
      clause: "11.10; 11.11; 11.12"
      idle_clause: "11.9"
      capacitive_clause: "11.13"
      default_groups: [A21, A22, A23, B11, B21, B22, B23]
      tg_phi0: 0.4
      multiplier: 1
      free_zones: [off_peak, night, rest]
      percent_beyond_table: 56
      table:
        - {up_to: 0.05, percent: 0.65}
        - {up_to: 0.10, percent: 1.9}
        - {up_to: 0.15, percent: 3.4}
        - {up_to: 0.20, percent: 5.2}
        - {up_to: 0.25, percent: 7.2}
        - {up_to: 0.30, percent: 9.4}
        - {up_to: 0.35, percent: 11.9}
        - {up_to: 0.40, percent: 14.6}
        - {up_to: 0.45, percent: 17.4}
        - {up_to: 0.50, percent: 20.5}
        - {up_to: 0.55, percent: 23.8}
        - {up_to: 0.60, percent: 27.2}
        - {up_to: 0.65, percent: 30.8}
        - {up_to: 0.70, percent: 34.5}
        - {up_to: 0.75, percent: 38.4}
        - {up_to: 0.80, percent: 42.4}
        - {up_to: 0.85, percent: 46.5}
        - {up_to: 0.90, percent: 50.8}
    - kind: connection
      clause: "4.7; 4.8; 4.12"
      included_m: 5
      largest_discount_percent: 10
      outside_vat: true
      table:
        - {connection_group: IV, line: overhead, fee: 865, fee_with_meter: 1150, per_metre: 33.50, per_kw: 25.50}
        - {connection_group: IV, line: cable, fee: 1678, fee_with_meter: 1900, per_metre: 45, per_kw: 25.50}
        - {connection_group: V, line: overhead, fee: 765, fee_with_meter: 1010, per_metre: 32.50, per_kw: 25.50}
        - {connection_group: V, line: cable, fee: 1500, fee_with_meter: 1675, per_metre: 35, per_kw: 25.50}
    - kind: illegal_consumption
      clause: "12.7; 12.8; 12.10"
      multiplier: 2
      multiplier_without_contract: 2
      proven_multiplier_without_contract: 5
      kwh_per_fuse_ampere: 125
      default_fuse_a: 25
      single_phase_kwh: 3000
      small_meter_a: 20
      small_meter_kwh: 6000
      kwh_per_meter_ampere: 300
      indirect_factor: 2.5
      by_years: true
    - kind: minimum_power
      clause: "6.3"
      percent: 20
      power_factor: 0.93
    - kind: group_change
      clause: "5.9"
      months: 12
    - kind: fuse_increase
      clause: "11.3; 11.4"
      groups: [B11, C11, C12a, C12b, R]
      multiplier: 5
    - kind: supply_bonuses
      clause: "10.1; 10.2"
      per_hour: 1.50
      low_voltage_multiplier: 10
      high_voltage_multiplier: 5
  fees:
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 1", value: 30804.96, unit: zł/km, outside_vat: true, name: Linia nN AsXSn 4x35 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 2", value: 33035.58, unit: zł/km, outside_vat: true, name: Linia nN AsXSn 4x50 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 3", value: 38388.81, unit: zł/km, outside_vat: true, name: Linia nN AsXSn 4x70 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 4", value: 47601.35, unit: zł/km, outside_vat: true, name: Linia nN AsXSn 4x95 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 5", value: 49650.37, unit: zł/km, outside_vat: true, name: Linia nN AsXSn 4x120 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 6", value: 28460.39, unit: zł/km, outside_vat: true, name: Linia nN Al 4x35 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 7", value: 30049.63, unit: zł/km, outside_vat: true, name: Linia nN Al 4x50 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 8", value: 34481.12, unit: zł/km, outside_vat: true, name: Linia nN Al 4x70 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 9", value: 31892.84, unit: zł/km, outside_vat: true, name: Linia kablowa nN YAKY 4x50 mm²}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 10", value: 34481.22, unit: zł/km, outside_vat: true, name: Linia kablowa nN YAKY 4x70 mm²}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 11", value: 41433.18, unit: zł/km, outside_vat: true, name: Linia kablowa nN YAKY 4x120 mm²}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 12", value: 60413.03, unit: zł/km, outside_vat: true, name: Linia kablowa nN YAKY 4x240 mm²}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 13", value: 1094.35, unit: zł, outside_vat: true, name: Zabudowa złącza kablowego zintegrowanego wolnostojącego z pomiarem typu Z-1/SL-1}
    - {kind: connection_element, clause: "4.9 tab. 3A poz. 14", value: 1208.65, unit: zł, outside_vat: true, name: Zabudowa złącza kablowego wolnostojącego typu Z-3 bez pomiaru}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 1", value: 25605.77, unit: zł/km, outside_vat: true, name: Linia 15 kV napowietrzna AFL 6-35 mm² na słupach typu ŻN}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 2", value: 28401.80, unit: zł/km, outside_vat: true, name: Linia 15 kV napowietrzna AFL 6-50 mm² na słupach typu ŻN}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 3", value: 31663.91, unit: zł/km, outside_vat: true, name: Linia 15 kV napowietrzna AFL 6-70 mm² na słupach typu BSW}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 4", value: 66194.59, unit: zł/km, outside_vat: true, name: Linia kablowa 15 kV typu 3x XUHAKXS 1x 70 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 5", value: 78487.63, unit: zł/km, outside_vat: true, name: Linia kablowa 15 kV typu 3x XUHAKXS 1x 120 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 6", value: 92363.91, unit: zł/km, outside_vat: true, name: Linia kablowa 15 kV typu 3x XUHAKXS 1x 240 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 7", value: 54243.86, unit: zł/km, outside_vat: true, name: Linia kablowa 15 kV typu HAKnFta 3 x 70 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 8", value: 62173.96, unit: zł/km, outside_vat: true, name: Linia kablowa 15 kV typu HAKnFta 3 x 120 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4A poz. 9", value: 78883.16, unit: zł/km, outside_vat: true, name: Linia kablowa 15 kV typu HAKnFta 3 x 240 mm²}
    - {kind: connection_element, clause: "4.9 tab. 3B poz. 1", value: 9520.27, unit: zł/km, outside_vat: true, name: Sieć nN AsXSn 4x95 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3B poz. 2", value: 9930.07, unit: zł/km, outside_vat: true, name: Sieć nN AsXSn 4x120 mm² na słupach ŻN}
    - {kind: connection_element, clause: "4.9 tab. 3B poz. 3", value: 8286.63, unit: zł/km, outside_vat: true, name: Sieć kablowa nN YAKY 4x120 mm²}
    - {kind: connection_element, clause: "4.9 tab. 3B poz. 4", value: 12082.60, unit: zł/km, outside_vat: true, name: Sieć kablowa nN YAKY 4x240 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4B poz. 1", value: 6332.78, unit: zł/km, outside_vat: true, name: Sieć 15 kV napowietrzna AFL 6-70 mm² na słupach typu BSW}
    - {kind: connection_element, clause: "4.9 tab. 4B poz. 2", value: 15697.52, unit: zł/km, outside_vat: true, name: Sieć kablowa 15 kV typu 3x XUHAKXS 1x 120 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4B poz. 3", value: 18472.78, unit: zł/km, outside_vat: true, name: Sieć kablowa 15 kV typu 3x XUHAKXS 1x 240 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4B poz. 4", value: 12434.79, unit: zł/km, outside_vat: true, name: Sieć kablowa 15 kV typu HAKnFta 3 x 120 mm²}
    - {kind: connection_element, clause: "4.9 tab. 4B poz. 5", value: 15776.63, unit: zł/km, outside_vat: true, name: Sieć kablowa 15 kV typu HAKnFta 3 x 240 mm²}
    - {kind: service, clause: "4.1", value: 0, unit: zł+cost, outside_vat: true, name: Przyłączenie za opłatą określoną w umowie}
    - {kind: bonus, clause: "10.3", value: 10, unit: zł, name: Nieprzyjęte zgłoszenie lub reklamacja}
    - {kind: bonus, clause: "10.3", value: 50, unit: zł, name: Zwłoka w usuwaniu zakłóceń}
    - {kind: bonus, clause: "10.3", value: 5, unit: zł, name: Odmowa informacji o wznowieniu dostaw}
    - {kind: bonus, clause: "10.3", value: 10, unit: zł, name: Brak powiadomienia o planowanej przerwie (do 1 kV)}
    - {kind: bonus, clause: "10.3", value: 100, unit: zł, name: Brak powiadomienia o planowanej przerwie (powyżej 1 kV)}
    - {kind: bonus, clause: "10.3", value: 50, unit: zł, name: Brak powiadomienia o zmianie nastaw automatyki (powyżej 1 kV)}
    - {kind: bonus, clause: "10.3", value: 50, unit: zł, name: Brak powiadomienia o potrzebie dostosowania instalacji (do 1 kV)}
    - {kind: bonus, clause: "10.3", value: 100, unit: zł, name: Brak powiadomienia o zmianie warunków zasilania (powyżej 1 kV)}
    - {kind: bonus, clause: "10.3", value: 50, unit: zł, name: Odmowa czynności umożliwiających bezpieczne prace}
    - {kind: bonus, clause: "10.3", value: 5, unit: zł, name: Brak informacji o rozliczeniach i taryfach}
    - {kind: bonus, clause: "10.3", value: 2, unit: zł/day, late_answer: true, name: Spóźniona odpowiedź na wniosek lub reklamację}
    - {kind: service, clause: "11.15", value: 150, unit: "%fixed", name: Plomba na wskaźniku mocy}
    - {kind: service, clause: "11.15", value: 200, unit: "%fixed", name: Plomba na wskaźniku mocy po kolejnym zerwaniu}
    - {kind: service, clause: "11.16", value: 161, unit: zł, name: Plomba zerwana bez zawiadomienia}
    - {kind: service, clause: "11.16", value: 16.10, unit: zł, name: Plomba zerwana po zawiadomieniu}
    - {kind: service, clause: "11.17", value: 142.34, unit: zł, name: Plomby legalizacyjne (układ bezpośredni)}
    - {kind: service, clause: "11.17", value: 215.07, unit: zł, name: Plomby legalizacyjne (układ pośredni lub półpośredni)}
    - {kind: service, clause: "11.18", value: 146.08, unit: zł, name: Plomby po wstrzymaniu dostaw lub samowolnym podłączeniu}
    - {kind: service, clause: "11.19", value: 0, unit: zł+cost, name: Odtworzenie uszkodzonych urządzeń}
    - {kind: service, clause: "11.20", value: 91.41, unit: zł, name: Nieuzasadnione wezwanie pogotowia}
    - {kind: service, clause: "11.21", value: 10, unit: zł, name: Inkaso zaległej należności}
    - {kind: service, clause: "13.1", value: 101.19, unit: zł, name: Sprawdzenie układu jednofazowego}
    - {kind: service, clause: "13.1", value: 130.53, unit: zł, name: Sprawdzenie układu trójfazowego}
    - {kind: service, clause: "13.2", value: 137.71, unit: zł, name: Badanie laboratoryjne układu jednofazowego}
    - {kind: service, clause: "13.2", value: 176.83, unit: zł, name: Badanie laboratoryjne układu trójfazowego}
    - {kind: service, clause: "13.3", value: 101.19, unit: zł, name: Wstrzymanie dostaw na wniosek}
    - {kind: service, clause: "13.4", value: 120.75, unit: zł, name: Wznowienie dostaw}
