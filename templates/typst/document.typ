<% from "typst/blocks.typ" import blocks with context %>
#let tgangle(term) = box(
  stroke: (top: 0.35pt, right: 0.35pt), inset: (top: 1pt, right: 1pt, left: 0.3pt),
  text(top-edge: "bounds", bottom-edge: "baseline", $script(term)$),
)
// Shrinks a displayed formula only if the line is too short for it.
#let tgfit(body) = box(layout(room => {
  let whole = box(text(top-edge: "bounds", bottom-edge: "bounds", body))
  let width = measure(whole).width
  if width > room.width { scale(room.width / width * 100%, reflow: true, box(width: width, whole)) } else { whole }
}))
#let tgwrong(digit, severity) = if severity == "error" {
  highlight(fill: rgb("fbd9d2"), underline(stroke: 0.8pt, text(rgb("a81c0c"), digit)))
} else { highlight(fill: rgb("fbeeb8"), underline(digit)) }
#let keep(rows) = grid.cell(rowspan: rows, breakable: false)[]
#let space(columns, height) = grid.cell(colspan: columns, inset: 0pt, block(height: height))
#let title(body) = block(above: 22pt, below: 11pt, sticky: true, par(justify: false, text(15pt, body)))
#let entry(name, body) = context link(label(name))[
  #body #box(width: 1fr, repeat(gap: 2pt)[.]) #counter(page).at(label(name)).first()
]

#set document(title: << typ.string(document.title) >>, author: << typ.string(document.author) if document.author else "()" >>, date: << "auto" if date else "none" >>)
#set text(font: ("New Computer Modern", "Libertinus Serif"), size: 10pt)
#show math.equation: set text(weight: 400)
#set par(justify: true, spacing: 10pt, leading: 5.5pt)
// Headings only make the bookmarks, which cannot hold a formula; title() sets what is seen.
#show heading: it => place(hide(it.body))
#let running(body) = text(9pt)[<% if document.kind != "sheet" %>#emph[<< typ(shortened(document.title)) >>]<% endif %> #h(1fr) #body]
#set page(
  width: << page.paper_width >>pt, height: << page.paper_height >>pt,
  margin: (x: << page.side >>pt, top: << page.top >>pt, bottom: << page.bottom >>pt),
  header: context if here().page() > 1 { running[] },
  footer: context [#text(8pt)[<< typ(document.footer) >>] #h(1fr) #text(9pt, counter(page).display())],
)

<% if document.kind == "book" %>
#page(footer: none, align(center)[
  #set par(justify: false)
  #v(24%)
  #par(leading: 12pt, text(26pt)[<< typ(document.title) >>])
  #v(14pt) #line(length: 60pt, stroke: 0.5pt) #v(14pt)
  #text(13pt)[<< typ(document.subtitle) >> #v(24pt) << typ(document.author) >>]
  #v(1fr)
  #text(9pt)[<< typ(document.footer) >>]
])
<% if document.preface %>
#heading[Preface]
#title[Preface]
<% for paragraph in document.preface %>
#par[<< typ(paragraph) >>]
<% endfor %>
<% endif %>
#heading[Contents]
#title[Contents]
<% for part, sections in contents %>
<% if part %>
#block(above: 16pt, sticky: true, strong[<< typ(part) >>])
<% endif %>
#grid(columns: (1fr,) * << 5 if sections[0].rate else 1 >>, column-gutter: 28pt, row-gutter: 7pt,
<% for section in sections %>
  entry("page:<< section.slug >>")[<< typ(section.short if section.rate else section.title) >>],
<% endfor %>
)
<% endfor %>
<% elif document.kind == "article" %>
#par(justify: false, text(20pt)[<< typ(document.title) >>])
#text(11pt)[<< typ(document.subtitle) >>]
<% endif %>

<% for part, sections in contents %>
<% for section in sections %>
<% if document.kind == "book" %>
#pagebreak(weak: true)
#set page(header: running[<< typ(shortened(section.title if section.rate else section.short)) >>])
<% endif %>
<% if section.title %>
#title[
<% if part and loop.first %>
#box(heading(<< typ.string(part) >>))<% endif %>#box(heading(level: << 2 if part else 1 >>, << typ.string(plain(section.short if section.rate else section.title)) >>))#metadata(none)#label("page:<< section.slug >>");<< typ(section.title) >>]
<% endif %>
<< blocks(section) >>
<% endfor %>
<% endfor %>
