#let data = json(bytes(sys.inputs.data))
#let navy = rgb("#16324f")
#let quiet = rgb("#55616e")
#let standing = text(
  weight: "bold",
  fill: if data.settled { rgb("#17603a") } else { rgb("#8a4b00") },
  upper(data.standing),
)

#set document(title: data.title)
#set text(size: 10.5pt, lang: "en", region: "au", number-type: "lining", number-width: "tabular")
#set page(
  paper: "a4",
  margin: (x: 2cm, y: 2.4cm),
  header: text(size: 8.5pt, standing),
  footer: context text(size: 8.5pt, fill: quiet, grid(
    columns: (1fr, auto), gutter: 1em, data.title, counter(page).display("1 of 1", both: true),
  )),
)
#show heading: set text(fill: navy)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(size: 16pt)

#let caption(words) = block(sticky: true, above: 1.4em, below: 0.6em, strong(words))
#let aside(words) = if words != "" { block(above: 0.6em, text(size: 8.5pt, fill: quiet, words)) }
#let ruled(..arguments) = table(
  stroke: (_, y) => (bottom: if y == 0 { 0.8pt + navy } else { 0.3pt + luma(200) }),
  inset: (x: 5pt, y: 3.5pt),
  ..arguments,
)

#let figures(item) = block(breakable: item.rows.len() > 14, above: 1.4em, {
  show regex("\\(\\S+\\)"): box
  caption(item.title)
  set text(size: if item.headings.len() > 5 { 8pt } else { 9pt })
  ruled(
    columns: item.headings.len(),
    align: (x, y) => (if item.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    table.header(..item.headings.map(strong)),
    ..item.rows.flatten(),
  )
  aside(item.note)
})

#let chart(item) = block(breakable: false, above: 1.4em, {
  caption(item.title)
  image(bytes(item.svg), format: "svg", width: 100%, alt: item.title)
  aside(item.note)
})

#let prose(node) = {
  let kind = node.type
  if kind == "table" {
    let rows = node.children.map(part => part.children).flatten()
    return ruled(columns: rows.first().children.len(), ..rows.map(row => row.children.map(prose)).flatten())
  }
  let parts = node.children.map(prose)
  let body = [#parts.join()]
  if kind == "paragraph" { body + parbreak() }
  else if kind == "heading" { heading(level: 2, outlined: false, body) }
  else if kind == "bullet_list" { list(..parts) }
  else if kind == "ordered_list" { enum(..parts) }
  else if kind == "blockquote" { quote(block: true, body) }
  else if kind in ("strong", "th") { strong(body) }
  else if kind == "em" { emph(body) }
  else if kind == "link" { body + footnote(node.text) }
  else if kind == "code_inline" { raw(node.text) }
  else if kind in ("fence", "code_block") { raw(node.text, block: true) }
  else if kind == "softbreak" { [ ] }
  else if kind == "hardbreak" { linebreak() }
  else { [#node.text] + body }
}

#let publisher = data.publisher
#if publisher.name != "" or publisher.logo != none {
  block(below: 1.6em, grid(
    columns: 2, gutter: if publisher.logo == none { 0pt } else { 1em }, align: horizon,
    if publisher.logo != none { image(bytes(publisher.logo), height: 1.2cm, alt: publisher.name) },
    text(size: 13pt, weight: "bold", fill: navy, publisher.name),
  ))
}
#block(below: 1em, text(size: 22pt, weight: "bold", fill: navy, data.title))
#text(size: 11.5pt, fill: quiet, data.note)

#let card(item) = {
  strong(item.title)
  block(above: 0.9em, below: 0.7em, text(size: 17pt, weight: "bold", fill: navy, item.value))
  text(size: 9pt, (item.basis, item.change).filter(line => line != "").join(linebreak()))
}

= The decision
#data.decision.when
#if data.decision.cards.len() > 0 {
  grid(
    columns: (1fr,) * data.decision.cards.len(), gutter: 8pt, inset: 9pt, fill: rgb("#f4f6f8"),
    ..data.decision.cards.map(card),
  )
}
#for item in data.decision.tables { figures(item) }
#aside(data.decision.against)

#if data.failed.len() > 0 or data.findings.children.len() > 0 [
  = Findings
  #if data.failed.len() > 0 [These compliance checks fail: #list(..data.failed)]
  #prose(data.findings)
]

#if data.reasons.children.len() > 0 [
  = Reasons
  #prose(data.reasons)
]

#if data.consultation != none [
  = Consultation
  #data.consultation.summary
  #for item in data.consultation.tables { figures(item) }
  #for (topic, stakeholder, response) in data.consultation.responses {
    caption(topic + ": " + stakeholder)
    response
  }
]

= The calculation in brief
#for component in data.components [
  / #component.title: #component.answer.at(0, default: "Confidential")
]

= About this version
#table(
  columns: (auto, 1fr),
  stroke: (_, _) => (y: 0.3pt + luma(200)),
  ..data.facts.map(((name, value)) => (text(fill: quiet, name), value)).flatten(),
)
#if data.digest != "" { aside([Digest of this publication: #raw(data.digest)]) }
#aside(publisher.contact)

#for component in data.components {
  pagebreak(weak: true)
  heading(component.title)
  for (index, sentence) in component.answer.enumerate() {
    par(text(size: if index == 0 { 12.5pt } else { 10.5pt }, sentence))
  }
  for item in component.charts.slice(0, calc.min(1, component.charts.len())) { chart(item) }
  for item in component.results { figures(item) }
  for item in component.charts.slice(calc.min(1, component.charts.len())) { chart(item) }
  if component.notes.len() > 0 {
    heading(level: 2, "Method and notes")
    list(..component.notes)
  }
  if component.inputs.len() > 0 { heading(level: 2, "Inputs") }
  for item in component.inputs { figures(item) }
  if component.sources.len() > 0 {
    caption("Sources")
    list(..component.sources)
  }
}
