#let data = json(bytes(sys.inputs.data))
#let small(words) = text(size: 8.5pt, fill: rgb("#55616e"), words)

#set document(title: "Confirmation for " + data.buyer)
#set text(size: 10pt, lang: "en", region: "au", number-width: "tabular")
#set page(
  paper: "a4",
  margin: 2cm,
  header: small[*CONFIDENTIAL TO THE PARTIES*],
  footer: context small[#data.reference #h(1fr) #counter(page).display("1 of 1", both: true)],
)
#show heading: set text(fill: rgb("#16324f"))
#show heading: set block(above: 1.3em, below: 0.7em)
#set table(stroke: (bottom: 0.3pt + luma(200), rest: none), inset: (x: 4pt, y: 3.5pt))

#let amounts(headings, rows) = table(
  columns: (1.3fr,) + (1fr,) * (headings.len() - 1),
  align: (x, _) => bottom + if x == 0 { left } else { right },
  table.header(..headings.map(strong)),
  ..rows.flatten(),
)

= Confirmation of a safety-net contract

A swap on the raise contingency frequency control services. These are its terms as recorded on
#data.made. It does not include any master agreement between the parties.

== Terms
#table(columns: (1fr, 1.5fr), ..data.facts.flatten())

#if data.caps.len() > 0 [
  == Caps by quarter
  In these quarters, these take the place of the caps above.
  #amounts(("Quarter", "Off-peak cap (MW)", "Peak cap (MW)"), data.caps)
]

== Prices
#if data.prices.len() > 0 [
  #amounts(
    ("Pricing period", "Variable price ($/MWh)", "Annual fixed cost, all buyers ($)", "Buyer's share at the cap ($ a year)"),
    data.prices,
  )
  #small[Settlement uses the unrounded prices, as published. #data.sources.join(" ")]
]

#if data.unpriced != "" [No price has yet been set for #data.unpriced.]

== Settlement
#enum(..data.settlement)

#block(breakable: false, above: 3.5em, grid(
  columns: (1fr, 1fr),
  gutter: 2.5em,
  ..(data.seller, data.buyer).map(party => [
    #line(length: 100%, stroke: 0.5pt)
    For #party \ #small[Signature, name and date]
  ]),
))
