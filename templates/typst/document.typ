<% from "typst/blocks.typ" import blocks, set_handout with context %>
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
#let entry(target, number, body) = link(target)[
  #body #box(width: 1fr, repeat(gap: 2pt)[.]) #number
]

#set document(title: << typ.string(document.title) >>, author: << typ.string(document.author) if document.author else "()" >>, date: << "auto" if date else "none" >>)
#set text(font: ("New Computer Modern", "Libertinus Serif"), size: 10pt)
<% set language, _, region = words.language.partition("-") %>
#set text(lang: "<< language >>", region: << typ.string(region) if region else "none" >>)
#show math.equation: set text(weight: 400)
#set par(justify: true, spacing: 10pt, leading: 5.5pt)
// Headings only make the bookmarks, which cannot hold a formula; title() sets what is seen.
#show heading: it => place(hide(it.body))
#let running(body) = text(9pt)[<% if document.shows_title %>#emph[<< typ(shortened(document.title)) >>]<% endif %> #h(1fr) #body]
#set page(
  width: << page.paper_width >>pt, height: << page.paper_height >>pt,
  margin: (x: << page.side >>pt, top: << page.top >>pt, bottom: << page.bottom >>pt),
  header: context if here().page() + << first_page >> > 2 { running[] },
  footer-descent: << ((page.bottom - page.foot) * 0.3)|pt >>pt,
  footer: context grid(
    columns: (1fr, auto), column-gutter: 10pt,
    par(justify: false, leading: 4pt, text(8pt)[<< typ(document.footer) >>]),
    text(9pt, str(here().page() + << first_page - 1 >>)),
  ),
)

<% macro running_head(section) %>
#set page(header: context if here().page() + << first_page >> > 2 { running[<< typ(running_title(section)) >>] })
<% endmacro %>
<# A long PDF is set in parts. Only the first has the opening, and `pages` then serves its contents. #>
<% if first_page == 1 and document.kind == "book" %>
<% if document.title_page %>
#page(footer: none, align(center)[
  #set par(justify: false)
  #v(24%)
  #par(leading: 0.46em, text(<< [26, page.width / 14]|min|pt >>pt)[<< typ(document.title) >>])
  #v(14pt) #line(length: 60pt, stroke: 0.5pt) #v(14pt)
  #text(13pt)[<< typ(document.subtitle) >> #v(24pt) << typ(document.author) >>]
  #v(1fr)
  #text(9pt)[<< typ(document.footer) >>]
])
<% endif %>
<% if runs_on %>
<< running_head(body[0][1][0]) >>
<% endif %>
<% if not document.title_page %>
#par(justify: false, text(18pt)[<< typ(document.title) >>])
<% for line in (document.subtitle, document.author) if line %>
#block(above: 8pt, text(11pt)[<< typ(line) >>])
<% endfor %>
<% endif %>
<% if document.preface and not runs_on %>
#heading(<< typ.string(words("preface")) >>)
#title[<< typ(preface_title) >>]
<% endif %>
<% for paragraph in preface %>
<< typ(paragraph) >>
<% endfor %>
<% if document.contents %>
#heading(<< typ.string(words("contents")) >>)
#title[<< typ(words("contents")) >>]
<% for part, sections in contents %>
<% if part %>
#block(above: 16pt, sticky: true, strong[<< typ(part) >>])
<% endif %>
#grid(columns: (1fr,) * << contents_columns if sections[0].rate else 1 >>, column-gutter: 28pt, row-gutter: 7pt,
<% for section in sections %>
<% set name = typ(section.short if section.rate else section.title) %>
<% if pages %>
  entry("page:<< pages[section.slug] >>", [<< pages[section.slug] >>])[<< name >>],
<% else %>
  context entry(label("page:<< section.slug >>"), locate(label("page:<< section.slug >>")).page())[<< name >>],
<% endif %>
<% endfor %>
)
<% endfor %>
<% endif %>
<% elif first_page == 1 and document.kind == "article" %>
#par(justify: false, text(20pt)[<< typ(document.title) >>])
#text(11pt)[<< typ(document.subtitle) >>]
<% elif handout %>
<< set_handout() >>
<% endif %>

<% for part, sections in body %>
<% set groups = loop %>
<% for section in sections %>
<% if document.kind == "book" and not (runs_on and first_page == 1 and groups.first and loop.first) %>
#pagebreak(weak: true)
<< running_head(section) >>
<% endif %>
<% if section.title and section.slug %>
#title[
<% if part and loop.first %>
#box(heading(<< typ.string(part) >>))<% endif %>#box(heading(level: << 2 if part else 1 >>, << typ.string(plain(section.short if section.rate else section.title)) >>))#metadata(none)#label("page:<< section.slug >>");<< typ(section.title) >>]
<% endif %>
<< blocks(section) >>
<% endfor %>
<% endfor %>
