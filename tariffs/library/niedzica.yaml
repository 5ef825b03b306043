# Zespół Elektrowni Wodnych Niedzica, the sale tariff from 2009. Prices are net.
# A sample: the NIP and the bank account are made up.
format: 1

utility:
  slug: niedzica
  name: Zespół Elektrowni Wodnych Niedzica S.A.
  address: Niedzica
  nip: "9991050008"
  bank_account: "94999000000000000000000005"
  invoice_prefix: NIE
  is_sample: true

decision:
  issuer: board
  case_number: 56/IV/2008
  decision_date: 2008-12-11
  introduction_date: 2009-01-01

tariff:
  name: Taryfa Niedzica 2009
  services: sale
  prices: net
  valid_from: 2009-01-01
  average_wage: 2691.03
  note: Przeciętne wynagrodzenie za 2007 r. według GUS; dokument go nie podaje.
  schedules:
    - name: szczyt całoroczny
      clause: "3.2.1; 3.2.2"
      other_hours: off_peak
      clock: winter
      hours:
        - {zone: peak, hours: "7-13, 17-21"}
  groups:
    - code: C11
      description: "niskie napięcie, jedna strefa"
      clause: "3.1.3; 3.3.2"
      voltage: low
      billing_months: 1
      rates:
        - {charge: energy, zone: all_day, value: 0.3164, unit: zł/kWh, clause: "6.1"}
        - {charge: subscription, value: 6.00, unit: zł/month, clause: "6.2"}
    - code: C21
      description: "niskie napięcie, jedna strefa"
      clause: "3.1.3; 3.3.2"
      voltage: low
      billing_months: 1
      rates:
        - {charge: energy, zone: all_day, value: 0.3164, unit: zł/kWh, clause: "6.1"}
        - {charge: subscription, value: 6.00, unit: zł/month, clause: "6.2"}
    - code: C22a
      description: "niskie napięcie, szczyt i pozaszczyt"
      clause: "3.1.3; 3.3.2"
      schedule: szczyt całoroczny
      voltage: low
      billing_months: 1
      rates:
        - {charge: energy, zone: peak, value: 0.3653, unit: zł/kWh, clause: "6.1"}
        - {charge: energy, zone: off_peak, value: 0.2545, unit: zł/kWh, clause: "6.1"}
        - {charge: subscription, value: 6.00, unit: zł/month, clause: "6.2"}
    - code: R
      description: odbiorcy bez układu pomiarowego
      clause: "3.1.3; 3.3.2"
      metered: false
      billing_months: 6
      rates:
        - {charge: energy, zone: all_day, value: 0.3164, unit: zł/kWh, clause: "6.1"}
        - {charge: subscription, value: 6.00, unit: zł/invoice, clause: "4.2.3; 6.2"}
  rules:
    - kind: sirens
      clause: "4.1.2"
      groups: [R]
      kwh_per_motor: 1
    - kind: subscription_per_customer
      clause: "4.2.3"
    - kind: group_change
      clause: "3.1.6"
      months: 12
  fees:
    - {kind: bonus, clause: "5.3 a", value: 0.02, unit: wage, name: Nieprzyjęte zgłoszenie lub reklamacja}
    - {kind: bonus, clause: "5.3 b", value: 0.02, unit: wage, name: Brak informacji o rozliczeniach i taryfach}
    - {kind: bonus, clause: "5.3 c", value: 0.004, unit: wage/day, late_answer: true, name: Spóźniona odpowiedź na wniosek lub reklamację}
