package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html"

	"ramify/internal/surface"
)

//go:embed report.css
var htmlStyle string

// htmlHead takes the title and the style.
const htmlHead = `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title><style>
%s</style></head><body>
`

var htmlTags = map[Style][2]string{
	Body:    {"p"},
	Small:   {"p", "small"},
	Warning: {"p", "warning"},
	Title:   {"h1"},
	Chapter: {"h2"},
	Section: {"h3"},
	Caption: {"h4"},
}

func (d *Document) html() ([]byte, error) {
	var out bytes.Buffer
	fmt.Fprintf(&out, htmlHead, html.EscapeString(d.Title), htmlStyle)
	for i, b := range d.blocks {
		switch tag := htmlTags[b.style]; {
		case b.isContents:
			d.contents(&out)
		case b.grid != nil:
			b.grid.html(&out)
		case b.pictures != nil:
			out.WriteString("<figure>")
			for _, p := range b.pictures {
				svg, err := surface.Export("svg", p.Width, p.Height, p.Paint)
				if err != nil {
					return nil, err
				}
				fmt.Fprintf(&out, `<div role="img" aria-label="%s">%s</div>`, html.EscapeString(p.Title),
					svg[bytes.Index(svg, []byte("<svg")):])
			}
			out.WriteString("</figure>\n")
		default:
			fmt.Fprintf(&out, "<%s id=\"b%d\" class=%q>%s</%[1]s>\n", tag[0], i, tag[1], html.EscapeString(b.text))
		}
		if b.style == Title && !d.hasContents() {
			d.contents(&out)
		}
	}
	fmt.Fprintf(&out, "<footer>%s</footer></body></html>\n", html.EscapeString(d.Footer))
	return out.Bytes(), nil
}

func (d *Document) contents(out *bytes.Buffer) {
	out.WriteString("<nav>")
	for _, i := range d.headings() {
		b := d.blocks[i]
		fmt.Fprintf(out, `<a class="%s" href="#b%d">%s</a>`, htmlTags[b.style][0], i, html.EscapeString(b.text))
	}
	out.WriteString("</nav>\n")
}

func (g *grid) html(out *bytes.Buffer) {
	line := func(tag string, cells []string) {
		out.WriteString("<tr>")
		for i, cell := range cells {
			class := ""
			if g.numeric[i] {
				class = "n"
			}
			if g.beginsStretch(i) {
				class += " s"
			}
			fmt.Fprintf(out, `<%s class="%s">%s</%[1]s>`, tag, class, html.EscapeString(cell))
		}
		out.WriteString("</tr>\n")
	}
	out.WriteString(`<div class="wide"><table><thead>`)
	line("th", g.headings)
	out.WriteString("</thead><tbody>")
	for _, row := range g.rows {
		line("td", row)
	}
	out.WriteString("</tbody></table></div>\n")
}
