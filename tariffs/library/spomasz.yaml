# SPOMASZ in Toruń, the tariff approved on 2006-03-29 for twelve months. Prices are net.
# A sample: the NIP and the bank account are made up.
format: 1

utility:
  slug: spomasz
  name: Toruńskie Zakłady Urządzeń Młyńskich SPOMASZ S.A.
  address: "ul. Grudziądzka 124/126, 87-100 Toruń"
  nip: "9991020007"
  bank_account: "78999000000000000000000002"
  invoice_prefix: SPO
  is_sample: true

decision:
  issuer: ure
  case_number: OPO-4211-4(6)/2006/2424/III/ED
  decision_date: 2006-03-29
  introduction_date: 2006-05-01
  expiry_date: 2007-04-30
  dates_assumed: true
  note: >-
    Dokument nie podaje daty publikacji ani wprowadzenia. Datę wprowadzenia przyjęto umownie. Decyzja
    obowiązuje 12 miesięcy od wprowadzenia.

tariff:
  name: Taryfa SPOMASZ 2006
  services: both
  prices: net
  valid_from: 2006-05-01
  schedules:
    - name: szczyt według miesięcy
      clause: "3.2.1"
      other_hours: off_peak
      hours:
        - {zone: peak, months: 11-2, hours: "8-11, 16-21"}
        - {zone: peak, months: "3, 10", hours: "8-11, 18-21"}
        - {zone: peak, months: "4, 9", hours: "8-11, 19-21"}
        - {zone: peak, months: 5-8, hours: "8-11, 20-21"}
  groups:
    - code: C11
      description: "niskie napięcie, jedna strefa"
      clause: "3.1.3; 3.3.1"
      voltage: low
      billing_months: 1
      rates:
        - {charge: energy, zone: all_day, value: 0.130, unit: zł/kWh, clause: "4.1.1; 10"}
        - {charge: network_variable, zone: all_day, value: 0.119, unit: zł/kWh, clause: "10"}
        - {charge: system, value: 0.0442, unit: zł/kWh, clause: "10"}
        - {charge: network_fixed, value: 1.56, unit: zł/kW/month, clause: "5.1.3; 10"}
        - {charge: subscription, value: 4.60, unit: zł/month, clause: "4.2; 10"}
    - code: C21
      description: "niskie napięcie, jedna strefa"
      clause: "3.1.3; 3.3.1"
      voltage: low
      billing_months: 1
      rates:
        - {charge: energy, zone: all_day, value: 0.130, unit: zł/kWh, clause: "4.1.1; 10"}
        - {charge: network_variable, zone: all_day, value: 0.099, unit: zł/kWh, clause: "10"}
        - {charge: system, value: 0.0442, unit: zł/kWh, clause: "10"}
        - {charge: network_fixed, value: 10.20, unit: zł/kW/month, clause: "5.1.3; 10"}
        - {charge: subscription, value: 27.60, unit: zł/month, clause: "4.2; 10"}
    - code: C22a
      description: "niskie napięcie, szczyt i pozaszczyt"
      clause: "3.1.3; 3.3.1"
      schedule: szczyt według miesięcy
      voltage: low
      billing_months: 1
      rates:
        - {charge: energy, zone: peak, value: 0.161, unit: zł/kWh, clause: "4.1.1; 10"}
        - {charge: energy, zone: off_peak, value: 0.126, unit: zł/kWh, clause: "4.1.1; 10"}
        - {charge: network_variable, zone: peak, value: 0.115, unit: zł/kWh, clause: "10"}
        - {charge: network_variable, zone: off_peak, value: 0.109, unit: zł/kWh, clause: "10"}
        - {charge: system, value: 0.0442, unit: zł/kWh, clause: "10"}
        - {charge: network_fixed, value: 10.20, unit: zł/kW/month, clause: "5.1.3; 10"}
        - {charge: subscription, value: 27.60, unit: zł/month, clause: "4.2; 10"}
  rules:
    - kind: combined_system_rate
      clause: "5.1.2"
    - kind: fixed_surcharge
      clause: "5.2.2"
      when: power_reduced
      percent: 20
    - kind: excess_power
      clause: "5.2.5"
      method: hourly_sum
      multiplier: 2
    - kind: reactive_formula
      clause: "5.3.6"
      idle_clause: "5.3.8"
      capacitive_clause: "5.3.9"
      tg_phi0: 0.4
      lowest_tg_phi0: 0.2
      highest_tg_phi0: 0.4
      multiplier: 2
    - kind: illegal_consumption
      clause: "7.2; 7.4; 7.5"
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
    - kind: line_losses
      clause: "3.3.5; 3.3.6"
    - kind: subscription_per_customer
      clause: "4.2.3"
    - kind: group_change
      clause: "3.1.4"
      months: 12
    - kind: power_notice
      clause: "5.2.3"
      months: 2
    - kind: supply_bonuses
      clause: "6.1"
      per_hour: 1.50
      low_voltage_multiplier: 10
      high_voltage_multiplier: 5
  fees:
    - {kind: service, clause: "3.3.9", value: 66.75, unit: zł, name: Wznowienie dostaw wstrzymanych z winy odbiorcy}
    - {kind: bonus, clause: "6.2 a", value: 15.81, unit: zł, name: Nieprzyjęte zgłoszenie lub reklamacja}
    - {kind: bonus, clause: "6.2 b", value: 75.91, unit: zł, name: Zwłoka w usuwaniu zakłóceń}
    - {kind: bonus, clause: "6.2 c", value: 7.59, unit: zł, name: Odmowa informacji o wznowieniu dostaw}
    - {kind: bonus, clause: "6.2 d", value: 15.18, unit: zł, name: Brak powiadomienia o planowanej przerwie}
    - {kind: bonus, clause: "6.2 e", value: 75.91, unit: zł, name: Brak powiadomienia o potrzebie dostosowania instalacji}
    - {kind: bonus, clause: "6.2 f", value: 75.91, unit: zł, name: Odmowa czynności umożliwiających bezpieczne prace}
    - {kind: bonus, clause: "6.2 g", value: 7.59, unit: zł, name: Brak informacji o rozliczeniach i taryfach}
    - {kind: bonus, clause: "6.2 h", value: 2.28, unit: zł/day, late_answer: true, name: Spóźniona odpowiedź na wniosek lub reklamację}
    - {kind: service, clause: "7.7 poz. 1", value: 41.72, unit: zł+cost, name: Wymiana uszkodzonego licznika}
    - {kind: service, clause: "7.7 poz. 2 a", value: 97.70, unit: zł, name: Sprawdzenie i plombowanie układu bezpośredniego}
    - {kind: service, clause: "7.7 poz. 2 b", value: 122.16, unit: zł, name: Sprawdzenie i plombowanie układu półpośredniego}
    - {kind: service, clause: "7.7 poz. 2 c", value: 162.88, unit: zł, name: Sprawdzenie i plombowanie układu pośredniego}
    - {kind: service, clause: "7.7 poz. 3", value: 136.84, unit: zł, name: "Ponowna legalizacja (95,12 zł) z demontażem i montażem (41,72 zł)"}
    - {kind: service, clause: "7.7 poz. 4", value: 150, unit: "%fixed", name: Plomba na wskaźniku mocy}
    - {kind: service, clause: "9.1 poz. 1", value: 66.75, unit: zł, name: Wstrzymanie i wznowienie dostaw}
    - {kind: service, clause: "9.1 poz. 2 a", value: 66.75, unit: zł, name: Sprawdzenie układu bezpośredniego}
    - {kind: service, clause: "9.1 poz. 2 b", value: 100.13, unit: zł, name: Sprawdzenie układu półpośredniego}
    - {kind: service, clause: "9.1 poz. 2 c", value: 141.85, unit: zł, name: Sprawdzenie układu pośredniego}
    - {kind: service, clause: "9.1 poz. 3", value: 136.84, unit: zł, name: "Badanie licznika u sprzedawcy (95,12 zł) z demontażem i montażem (41,72 zł)"}
    - {kind: service, clause: "9.1 poz. 3", value: 41.72, unit: zł+cost, name: Badanie licznika w zewnętrznym laboratorium}
    - {kind: service, clause: "9.1 poz. 4.1 a", value: 20.86, unit: zł, name: Pierwsza wkładka bezpiecznika do 25 A}
    - {kind: service, clause: "9.1 poz. 4.1 a", value: 3.00, unit: zł, name: Następna wkładka bezpiecznika do 25 A}
    - {kind: service, clause: "9.1 poz. 4.1 b", value: 22.53, unit: zł, name: Pierwsza wkładka bezpiecznika od 32 do 63 A}
    - {kind: service, clause: "9.1 poz. 4.1 b", value: 5.00, unit: zł, name: Następna wkładka bezpiecznika od 32 do 63 A}
    - {kind: service, clause: "9.1 poz. 4.1 c", value: 30.04, unit: zł, name: Pierwsza wkładka bezpiecznika powyżej 63 A}
    - {kind: service, clause: "9.1 poz. 4.1 c", value: 14.00, unit: zł, name: Następna wkładka bezpiecznika powyżej 63 A}
    - {kind: service, clause: "9.1 poz. 4.2", value: 83.45, unit: zł, name: Przeniesienie licznika i zegara}
    - {kind: service, clause: "9.1 poz. 4.3", value: 41.72, unit: zł/hour, name: Nadzór nad pracami obcych wykonawców}
    - {kind: service, clause: "9.1 poz. 4.4", value: 183.57, unit: zł, name: Wyłączenie napięcia i przygotowanie miejsca pracy}
