package report

import (
	"bytes"
	"fmt"
	"html"

	"ramify/internal/surface"
)

const htmlHead = `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title><style>
body{font:15px/1.5 "DejaVu Sans Condensed","Segoe UI",system-ui,sans-serif;color:#1b2330;background:#fff;max-width:60em;margin:2.5em auto;padding:0 1.2em}
h1{font-size:1.9em;line-height:1.2}h2{border-bottom:2px solid #0b66c3;margin-top:2em;padding-bottom:.15em}h3{margin:1.6em 0 .3em}h4{margin:1.1em 0 .2em;font-size:.9em}
h2,h3,h4{break-after:avoid}p{margin:.4em 0;white-space:pre-line;overflow-wrap:anywhere}
.small,footer{font-size:.85em;color:#4d596b}.warning{font-size:.9em;border-left:3px solid #9a6400;padding-left:.6em;color:#7a4f00}
nav a{color:#0b66c3;display:block;text-decoration:none}nav .h3{margin-left:1.4em;font-size:.9em}footer{margin-top:3em}
.wide{overflow-x:auto}table{border-collapse:collapse;font-size:.85em;margin:.3em 0 .9em}tr{break-inside:avoid}
th,td{white-space:pre-line;text-align:left;vertical-align:top;padding:.2em .8em;border-bottom:1px solid #dfe4eb}th{background:#f3f5f8}.s{border-left:1px solid #636e7e}.n{text-align:right;white-space:nowrap}
figure{display:flex;flex-wrap:wrap;justify-content:center;margin:.8em 0;break-inside:avoid}figure div{max-width:100%%}svg{max-width:100%%;height:auto}
@media print{body{margin:0;font-size:10pt}}
</style></head><body>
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
	fmt.Fprintf(&out, htmlHead, html.EscapeString(d.Title))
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
