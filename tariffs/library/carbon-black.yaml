# Carbon Black Polska, the tariff approved on 2001-12-19. Prices include 22% VAT.
# A sample: the NIP and the bank account are made up.
format: 1

utility:
  slug: carbon-black
  name: Carbon Black Polska Sp. z o.o.
  address: "ul. 3 Maja 83, 38-200 Jasło"
  nip: "9991030000"
  concession: "PEE/192/470/W/1/2/99/MS, OEE/218/470/W/1/2/99/MS"
  bank_account: "51999000000000000000000003"
  invoice_prefix: CBP
  is_sample: true

decision:
  issuer: ure
  case_number: DTA-821/470-B/3/2001/AB
  decision_date: 2001-12-19
  introduction_date: 2002-02-01
  dates_assumed: true
  note: >-
    Dokument nie podaje daty publikacji ani wprowadzenia. Datę wprowadzenia przyjęto umownie.
  has_latest_day: false

efficiency_factors:
  - {activity: Współczynniki korekcyjne uwzględnione w cenach i stawkach, months: 12}

tariff:
  name: Taryfa Carbon Black 2002
  services: both
  prices: gross
  vat_included: 22
  valid_from: 2002-02-01
  schedules:
    - name: trzy strefy
      clause: "4.1"
      other_hours: rest
      days_off: weekends_and_holidays
      days_off_need_meter: true
      hours:
        - {zone: morning_peak, hours: 7-13}
        - {zone: afternoon_peak, months: 4-9, hours: 19-22}
        - {zone: afternoon_peak, months: 10-3, hours: 16-21}
  groups:
    - code: B13
      description: "średnie napięcie, trzy strefy, z kontrolą poboru mocy"
      clause: "3.2"
      schedule: trzy strefy
      voltage: medium
      billing_months: 1
      rates:
        - {charge: energy, zone: morning_peak, season: winter, value: 179.22, unit: zł/MWh, clause: "9.1 poz. 1"}
        - {charge: energy, zone: afternoon_peak, season: winter, value: 294.40, unit: zł/MWh, clause: "9.1 poz. 1"}
        - {charge: energy, zone: rest, season: winter, value: 95.29, unit: zł/MWh, clause: "9.1 poz. 1"}
        - {charge: energy, zone: morning_peak, season: summer, value: 178.83, unit: zł/MWh, clause: "9.1 poz. 1"}
        - {charge: energy, zone: afternoon_peak, season: summer, value: 294.33, unit: zł/MWh, clause: "9.1 poz. 1"}
        - {charge: energy, zone: rest, season: summer, value: 95.46, unit: zł/MWh, clause: "9.1 poz. 1"}
        - {charge: network_variable, zone: morning_peak, season: winter, value: 56.87, unit: zł/MWh, clause: "9.1 poz. 4"}
        - {charge: network_variable, zone: afternoon_peak, season: winter, value: 62.64, unit: zł/MWh, clause: "9.1 poz. 4"}
        - {charge: network_variable, zone: rest, season: winter, value: 50.43, unit: zł/MWh, clause: "9.1 poz. 4"}
        - {charge: network_variable, zone: morning_peak, season: summer, value: 55.98, unit: zł/MWh, clause: "9.1 poz. 4"}
        - {charge: network_variable, zone: afternoon_peak, season: summer, value: 61.41, unit: zł/MWh, clause: "9.1 poz. 4"}
        - {charge: network_variable, zone: rest, season: summer, value: 49.94, unit: zł/MWh, clause: "9.1 poz. 4"}
        - {charge: system, value: 49.17, unit: zł/MWh, clause: "9.1 poz. 3"}
        - {charge: network_fixed, value: 13556.92, unit: zł/MW/month, clause: "9.1 poz. 2"}
        - {charge: subscription, value: 258.34, unit: zł/month, clause: "9.1 poz. 5"}
  rules:
    - kind: excess_power
      clause: "6.1.5"
      method: largest
      multiplier: 2
    - kind: special_contracts
      clause: "2.6"
    - kind: subscription_per_customer
      clause: "5.1.3"
    - kind: agreed_surcharge
      clause: "6.1.6"
    - kind: illegal_entered
      clause: "8"
    - kind: supply_bonuses
      clause: "7.1"
      per_hour: 1.2
      low_voltage_multiplier: 10
      high_voltage_multiplier: 5
  fees:
    - {kind: bonus, clause: "7.2.1", value: 5, unit: zł, name: Nieprzyjęte zgłoszenie lub reklamacja}
    - {kind: bonus, clause: "7.2.2", value: 25, unit: zł, name: Zwłoka w usuwaniu zakłóceń}
    - {kind: bonus, clause: "7.2.3", value: 5, unit: zł, name: Odmowa informacji o wznowieniu dostaw}
    - {kind: bonus, clause: "7.2.4", value: 5, unit: zł, name: Brak powiadomienia o planowanej przerwie (do 1 kV)}
    - {kind: bonus, clause: "7.2.4", value: 50, unit: zł, name: Brak powiadomienia o planowanej przerwie (powyżej 1 kV)}
    - {kind: bonus, clause: "7.2.5", value: 50, unit: zł, name: Brak powiadomienia o zmianie nastaw automatyki (powyżej 1 kV)}
    - {kind: bonus, clause: "7.2.5", value: 25, unit: zł, name: Brak powiadomienia o potrzebie dostosowania instalacji (do 1 kV)}
    - {kind: bonus, clause: "7.2.5", value: 50, unit: zł, name: Brak powiadomienia o potrzebie dostosowania instalacji (powyżej 1 kV)}
    - {kind: bonus, clause: "7.2.6", value: 15, unit: zł, name: Odmowa czynności umożliwiających bezpieczne prace}
    - {kind: bonus, clause: "7.2.7", value: 25, unit: zł, name: Brak informacji o rozliczeniach i taryfach}
    - {kind: bonus, clause: "7.2.8", value: 15, unit: zł, late_answer: true, name: Spóźniona odpowiedź na wniosek lub reklamację}
