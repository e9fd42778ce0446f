<% set side = "center" if spread or handout else "left" %>
<# A table that may run over pages has its caption and its notes inside it, so that neither is left alone. #>
<% macro grid(piece, caption=(), notes=()) %>
<% set across = piece.widths|length %>
<% set side = side if piece.table.grouped else "left" %>
<% set row_gap = piece.row_gap %>
{
set text(size: << piece.size >>pt, top-edge: << (piece.pitch * 0.72)|pt >>pt, bottom-edge: -<< (piece.pitch * 0.28)|pt >>pt, hyphenate: false)
set par(leading: 0pt, justify: false)
<# The first column has no width. A cell in it spans each run of rows, to keep them on one page. #>
block(stroke: (bottom: << "none" if notes else "0.8pt" >>), inset: (bottom: 2pt), grid(
  columns: (0pt, <% for width in piece.widths %><< width|pt >>pt, <% endfor %>),
  column-gutter: (0pt, << piece.gap|pt >>pt),
  align: (left, <% for column in piece.table.columns %><< "right" if is_figures(column) else "left" >><< " + horizon" if piece.stacked >>, <% endfor %>),
  inset: (y: << (row_gap / 2)|pt >>pt),
  grid.header(
<% if caption %>
    grid.cell(colspan: << across + 1 >>, inset: (bottom: 5pt), align: << side >>, box(width: << page.width|pt >>pt, text(10pt)[<< typ(caption) >>])),
<% endif %>
    grid.hline(stroke: 0.8pt),
<% for text, first, count, width in piece.spanners() %>
    grid.cell(colspan: << count + loop.first >>, align: center + bottom, inset: (top: 4pt, bottom: 3pt)<< ", stroke: (bottom: 0.3pt)" if text >>)[<< typ(text) >>],
<% endfor %>
    [],
<% for column in piece.table.columns %>
    grid.cell(align: << "right" if is_figures(column) else "left" >> + bottom, inset: (top: 4pt, bottom: 4pt))[<% if column.label %><< typ(column.label) >>#linebreak()<% endif %><< typ(column.head) >>],
<% endfor %>
    grid.hline(stroke: 0.4pt),
    space(<< across + 1 >>, 2pt),
  ),
<% for run in piece.runs() %>
<% if run[0].gap %>
  space(<< across + 1 >>, << run[0].gap|pt >>pt),
<% endif %>
  keep(<< run|length + run[1:]|selectattr("gap")|list|length + (2 if notes and loop.last else 0) >>),
<% for line in run %>
<% if line.gap and not loop.first %>
  space(<< across >>, << line.gap|pt >>pt),
<% endif %>
  << typ.row(line.cells, piece.table.columns) >>
<% endfor %>
<% endfor %>
<% if notes %>
  space(<< across >>, 2pt), grid.hline(stroke: 0.8pt),
  grid.cell(colspan: << across >>, align: << side >> + top, box(width: << page.width|pt >>pt, {
    set text(<< sizes.note >>pt, top-edge: "cap-height", bottom-edge: "baseline")
    set par(leading: 5.5pt, justify: true)
    set align(left)
<% for note in notes %>
    v(7pt); block(spacing: 0pt)[<< typ(note) >>]
<% endfor %>
  })),
<% endif %>
))
}
<%- endmacro %>

<% macro set_band(band, notes=()) %>
<% if band.pieces|length > 1 %>
#stack(dir: ltr, spacing: << "20pt" if handout else "1fr" >>, <% for piece in band.pieces %><< grid(piece) >>, <% endfor %>)
<% else %>
#align(<< side if band.pieces[0].table.grouped else "left" >>, << grid(band.pieces[0], () if band.whole else band.caption, notes) >>)
<% endif %>
<% endmacro %>

<% macro set_shelf(shelf) %>
<% if shelf.new_page %>
#pagebreak(weak: true)
<% endif %>
#block(above: 12pt, below: << 20 if document.kind == "sheet" and not handout else 14 >>pt, width: 100%, breakable: << "false" if shelf.whole else "true" >>, sticky: << "true" if shelf.with_next else "false" >>)[
<% if shelf.whole %>
<% if shelf.bands|selectattr("caption")|list %>
#block(below: 8pt, grid(columns: (<% for band in shelf.bands %><< band.width|pt >>pt, <% endfor %>), column-gutter: << shelf_gap >>pt, align: << side >> + bottom,
<% for band in shelf.bands %>
  par(justify: false, text(<< sizes.caption >>pt)[<< typ(band.caption) >>]),
<% endfor %>
))
<% endif %>
#stack(dir: ltr, spacing: << shelf_gap >>pt, <% for band in shelf.bands %>block(width: << band.width|pt >>pt)[<< set_band(band) >>], <% endfor %>)
<% for note in shelf.notes %>
#block(above: 7pt, text(<< sizes.note >>pt)[<< typ(note) >>])
<% endfor %>
<% else %>
<< set_band(shelf.bands[0], shelf.notes) >>
<% endif %>
]
<% endmacro %>

<# Should the estimate of its height have been short, it is scaled less, so that it never takes two pages. #>
<% macro set_handout() %>
#page(header: none, footer: none, place(center + horizon, context {
  let whole = block(width: << (page.width / handout.scale)|pt >>pt, align(center + top)[
    #set par(justify: false, leading: 0.55em)
<% if handout.title %>
    #block(below: 12pt, text(<< sizes.title >>pt)[<< typ(handout.title) >>])
<% endif %>
<% for line in handout.subtitles %>
    #block(spacing: 8pt, text(<< sizes.caption >>pt)[<< typ(line) >>])
<% endfor %>
<% for shelf in handout.shelves %>
<< set_shelf(shelf) >>
<% endfor %>
<% for note in handout.notes %>
    #v(<< (sizes.note * (1 if loop.first else 0.8))|pt >>pt, weak: true)
    #block(text(<< sizes.note >>pt)[<< typ(note) >>])
<% endfor %>
  ])
  scale(calc.min(<< handout.scale >>, << page.height|pt >>pt / measure(whole).height) * 100%, reflow: true, whole)
}))
<% endmacro %>

<% macro blocks(section) %>
<% for block in section.blocks %>
<% if kind(block) == "Heading" %>
#block(above: 18pt, below: 8pt, sticky: true, strong[<< typ(block.text) >>])
<% elif kind(block) == "Paragraph" %>
#block(sticky: << "true" if not loop.last and kind(loop.nextitem) in ("Shelf", "Display", "Chart") else "false" >>, par[<< typ(block.text) >>])
<% elif kind(block) == "Bullets" %>
#list(spacing: 8pt, <% for item in block.items %>[<< typ(item) >>], <% endfor %>)
<% elif kind(block) == "Display" %>
#align(center)[<< typ((block.math,)) >>]
<% elif kind(block) == "Chart" %>
#block(breakable: false, width: 100%, align(center)[
  #image("<< chart_name(block) >>", width: 85%)
  #block(above: 4pt, text(8.5pt)[<< typ(block.caption) >>])
])
<% else %>
<< set_shelf(block) >>
<% endif %>
<% endfor %>
<% endmacro %>
