# Zamojska Korporacja Energetyczna, the tariff for 2006. Prices are net.
# The surviving scan stops before its price tables, so every group is unpriced.
# A sample: the NIP and the bank account are made up.
format: 1

utility:
  slug: zke
  name: Zamojska Korporacja Energetyczna S.A.
  address: Zamość
  nip: "9991040004"
  bank_account: "24999000000000000000000004"
  invoice_prefix: ZKE
  is_sample: true

decision:
  issuer: ure
  case_number: DTA-4211-160(13)/2005/1277/VI/JS
  introduction_date: 2006-01-01
  expiry_date: 2006-12-31
  dates_assumed: true
  note: >-
    Decyzja z grudnia 2005 r.; dzień i końcówka znaku sprawy są w skanie nieczytelne. Dokument nie
    podaje daty publikacji ani wprowadzenia. Datę wprowadzenia przyjęto umownie.

tariff:
  name: Taryfa ZKE 2006
  services: both
  prices: net
  valid_from: 2006-01-01
  note: >-
    Dokument przewiduje dwa zestawy cen (pkt 1.9): dla odbiorców końcowych i do odsprzedaży. Tabele cen
    się nie zachowały.
  schedules:
    - name: trzy strefy
      clause: "3.2.1"
      other_hours: rest
      days_off: weekends_and_holidays
      days_off_need_meter: true
      hours:
        - {zone: morning_peak, hours: 7-13}
        - {zone: afternoon_peak, months: 4-9, hours: 19-22}
        - {zone: afternoon_peak, months: 10-3, hours: 16-21}
    - name: szczyt według miesięcy
      clause: "3.2.2"
      other_hours: off_peak
      hours:
        - {zone: peak, months: 11-2, hours: "8-11, 16-21"}
        - {zone: peak, months: "3, 10", hours: "8-11, 18-21"}
        - {zone: peak, months: "4, 9", hours: "8-11, 19-21"}
        - {zone: peak, months: 5-8, hours: "8-11, 20-21"}
    - name: dzień 6-21
      clause: "3.2.3"
      other_hours: night
      hours:
        - {zone: day, hours: 6-21}
    - name: szczyt bez weekendów
      clause: "3.2.4"
      other_hours: off_peak
      days_off: weekends
      hours:
        - {zone: peak, months: 4-9, hours: "7-13, 19-22"}
        - {zone: peak, months: 10-3, hours: "7-13, 16-21"}
    - name: szczyt według pór roku
      clause: "3.2.5"
      other_hours: off_peak
      hours:
        - {zone: peak, months: 4-9, hours: "8-11, 20-21"}
        - {zone: peak, months: 10-3, hours: "8-11, 17-21"}
    - name: dzień i noc
      clause: "3.2.6; 3.2.8"
      other_hours: night
      clock: winter
      hours:
        - {zone: day, hours: "6-13:30, 15:30-22"}
    - name: dzień bez weekendów
      clause: "3.2.7; 3.2.8"
      other_hours: night
      clock: winter
      days_off: weekends
      hours:
        - {zone: day, hours: "6-13:30, 15:30-22"}
  groups:
    - code: A23
      description: "wysokie napięcie, trzy strefy"
      clause: "3.1.3; 3.3.1"
      schedule: trzy strefy
      priced: false
      billing_months: 1
      voltage: high
      power_above_kw: 40
    - code: B11
      description: "średnie napięcie, jedna strefa"
      clause: "3.1.3; 3.3.1"
      priced: false
      billing_months: 1
      voltage: medium
      power_up_to_kw: 40
    - code: B21
      description: "średnie napięcie, jedna strefa"
      clause: "3.1.3; 3.3.1"
      priced: false
      billing_months: 1
      voltage: medium
      power_above_kw: 40
    - code: B22
      description: "średnie napięcie, szczyt i pozaszczyt"
      clause: "3.1.3; 3.3.1"
      schedule: szczyt według miesięcy
      priced: false
      billing_months: 1
      voltage: medium
      power_above_kw: 40
    - code: B23
      description: "średnie napięcie, trzy strefy"
      clause: "3.1.3; 3.3.1"
      schedule: trzy strefy
      priced: false
      billing_months: 1
      voltage: medium
      power_above_kw: 40
    - code: C21
      description: "niskie napięcie, jedna strefa"
      clause: "3.1.3; 3.3.1"
      priced: false
      billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
    - code: C22a
      description: "niskie napięcie, szczyt i pozaszczyt"
      clause: "3.1.3; 3.3.1"
      schedule: szczyt według miesięcy
      priced: false
      billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
    - code: C22b
      description: "niskie napięcie, dzień i noc"
      clause: "3.1.3; 3.3.1"
      schedule: dzień 6-21
      priced: false
      billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
    - code: C22w
      description: "niskie napięcie, szczyt i pozaszczyt; umowa specjalna"
      clause: "3.1.4; 3.3.1"
      schedule: szczyt bez weekendów
      priced: false
      billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
    - code: C23
      description: "niskie napięcie, trzy strefy; umowa specjalna"
      clause: "3.1.4; 3.3.1"
      schedule: trzy strefy
      priced: false
      billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
      annual_kwh_above: 100000
    - code: C23g
      description: "niskie napięcie, trzy strefy; umowa specjalna; 90% zużycia od października do kwietnia"
      clause: "3.1.4; 3.3.1"
      schedule: trzy strefy
      priced: false
      billing_months: 1
      voltage: low
      power_above_kw: 40
      fuse_above_a: 63
      annual_kwh_above: 60000
    - code: C11
      description: "niskie napięcie, jedna strefa; także okres 12-miesięczny"
      clause: "3.1.3; 3.3.1"
      priced: false
      billing_months: 2
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
    - code: C12a
      description: "niskie napięcie, szczyt i pozaszczyt; także okres 12-miesięczny"
      clause: "3.1.3; 3.3.1"
      schedule: szczyt według pór roku
      priced: false
      billing_months: 2
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
    - code: C12b
      description: "niskie napięcie, dzień i noc; także okres 12-miesięczny"
      clause: "3.1.3; 3.3.1"
      schedule: dzień i noc
      priced: false
      billing_months: 2
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
    - code: C12w
      description: "niskie napięcie, dzień i noc; umowa specjalna; także okres 12-miesięczny"
      clause: "3.1.4; 3.3.1"
      schedule: dzień bez weekendów
      priced: false
      billing_months: 2
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
    - code: C13
      description: "niskie napięcie, trzy strefy; umowa specjalna"
      clause: "3.1.4; 3.3.1"
      schedule: trzy strefy
      priced: false
      billing_months: 1
      voltage: low
      power_up_to_kw: 40
      fuse_up_to_a: 63
      annual_kwh_above: 10000
    - code: G11
      description: "gospodarstwa domowe i potrzeby bytowe, jedna strefa"
      clause: "3.1.3; 3.1.5; 3.3.1"
      priced: false
      billing_months: 12
      households_only: true
    - code: G12
      description: "gospodarstwa domowe i potrzeby bytowe, dzień i noc"
      clause: "3.1.3; 3.1.5; 3.3.1"
      schedule: dzień i noc
      priced: false
      billing_months: 12
      households_only: true
    - code: G12w
      description: "gospodarstwa domowe i potrzeby bytowe, dzień i noc; umowa specjalna"
      clause: "3.1.4; 3.1.5; 3.3.1"
      schedule: dzień bez weekendów
      priced: false
      billing_months: 12
      households_only: true
    - code: G13
      description: "gospodarstwa domowe i potrzeby bytowe, trzy strefy; umowa specjalna"
      clause: "3.1.4; 3.1.5; 3.3.1"
      schedule: trzy strefy
      priced: false
      billing_months: 1
      households_only: true
      annual_kwh_above: 10000
    - code: R
      description: odbiorcy bez układu pomiarowego
      clause: "3.1.3; 3.1.7; 3.3.1"
      priced: false
      billing_months: 1
      metered: false
  rules:
    - kind: special_contracts
      clause: "1.7"
    - kind: group_change
      clause: "3.1.8"
      months: 12
