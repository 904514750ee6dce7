package report

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"

	"ramify/internal/surface"
)

// This file writes WordprocessingML, as ECMA-376 Part 1 defines it, in the page layout of the PDF.

const (
	// A logical pixel is 1/96 inch. Lengths of text are in twips, and those of pictures in English metric units.
	twipsPerPixel = 15
	emuPerPixel   = 9525
	// A picture is rendered at no more than so many times the size at which it is shown.
	pictureDetail = 2
)

var docxStyles = map[Style]string{
	Body: "Normal", Small: "Remark", Warning: "Warning", Title: "Title", Chapter: "Heading1", Section: "Heading2",
	Caption: "Caption",
}

// docxWriter gathers the body and the pictures that it refers to.
type docxWriter struct {
	body     bytes.Buffer
	pictures [][]byte
}

func (d *Document) docx() ([]byte, error) {
	var w docxWriter
	for i, b := range d.blocks {
		// A picture on its side has a section to itself, with its caption.
		if i+1 < len(d.blocks) && d.blocks[i+1].isSideways() && i > 0 && !d.blocks[i-1].isSideways() {
			w.paragraph("Cell", section(false), "")
		}
		switch {
		case b.isContents:
			w.contents(d)
		case b.grid != nil:
			w.table(b.grid)
		case b.pictures != nil:
			if err := w.figure(b.pictures); err != nil {
				return nil, err
			}
		case b.style == Chapter || b.style == Section:
			w.paragraph(docxStyles[b.style], "", fmt.Sprintf(
				`<w:bookmarkStart w:id="%d" w:name="_Toc%[1]d"/>%s<w:bookmarkEnd w:id="%[1]d"/>`, i, run(b.text)))
		default:
			w.paragraph(docxStyles[b.style], "", run(b.text))
		}
	}
	return w.archive(d)
}

func (b block) isSideways() bool {
	if b.pictures == nil {
		return false
	}
	width, height := extent(b.pictures)
	_, sideways := fitted(width+float64(len(b.pictures)), height)
	return sideways
}

// section gives the pages up to here their size.
func section(sideways bool) string {
	const short, long, edge = surface.A4Width * twipsPerPixel, surface.A4Height * twipsPerPixel, margin * twipsPerPixel
	if sideways {
		return fmt.Sprintf(docxSection, long, short, "landscape", int(edge))
	}
	return fmt.Sprintf(docxSection, short, long, "portrait", int(edge))
}

// escaped makes any text safe in an element or an attribute.
func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // A builder takes everything.
	return out.String()
}

func run(text string) string {
	const open, end = `<w:t xml:space="preserve">`, `</w:t>`
	return "<w:r>" + open + strings.ReplaceAll(escaped(text), "&#xA;", end+"<w:br/>"+open) + end + "</w:r>"
}

func (w *docxWriter) paragraph(style, properties, runs string) {
	fmt.Fprintf(&w.body, `<w:p><w:pPr><w:pStyle w:val="%s"/>%s</w:pPr>%s</w:p>`, style, properties, runs)
}

// contents is a field, so that updating it in a word processor adds the page numbers.
func (w *docxWriter) contents(d *Document) {
	mark := func(kind string) string { return `<w:r><w:fldChar w:fldCharType="` + kind + `"/></w:r>` }
	headings := d.headings()
	for n, i := range headings {
		runs := fmt.Sprintf(`<w:hyperlink w:anchor="_Toc%d">%s</w:hyperlink>`, i, run(d.blocks[i].text))
		if n == 0 {
			runs = mark("begin") + `<w:r><w:instrText>TOC \o "1-2" \h</w:instrText></w:r>` + mark("separate") + runs
		}
		if n == len(headings)-1 {
			runs += mark("end")
		}
		w.paragraph(fmt.Sprint("TOC", 1+int(d.blocks[i].style-Chapter)), "", runs)
	}
}

func (w *docxWriter) table(g *grid) {
	w.body.WriteString(`<w:tbl><w:tblPr><w:tblStyle w:val="Results"/><w:tblW w:w="0" w:type="auto"/>` +
		`<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>`)
	widths := g.widths()
	for _, width := range widths {
		fmt.Fprintf(&w.body, `<w:gridCol w:w="%.0f"/>`, width*twipsPerPixel)
	}
	w.body.WriteString(`</w:tblGrid>`)
	for number, row := range append([][]string{g.headings}, g.rows...) {
		style, repeats, shade := "Cell", "", ""
		if number == 0 {
			style = "CellHeading"
			repeats = `<w:tblHeader/>`
			shade = `<w:shd w:val="clear" w:color="auto" w:fill="F3F5F8"/>`
		}
		fmt.Fprintf(&w.body, `<w:tr><w:trPr><w:cantSplit/>%s</w:trPr>`, repeats)
		for i, cell := range row {
			alignment := ""
			if g.numeric[i] {
				alignment = `<w:jc w:val="right"/>`
			}
			fmt.Fprintf(&w.body, `<w:tc><w:tcPr><w:tcW w:w="%.0f" w:type="dxa"/>%s</w:tcPr>`,
				widths[i]*twipsPerPixel, shade)
			w.paragraph(style, alignment, run(cell))
			w.body.WriteString(`</w:tc>`)
		}
		w.body.WriteString(`</w:tr>`)
	}
	w.body.WriteString(`</w:tbl>`)
	w.paragraph("Cell", "", "") // Two tables with nothing between them would join.
}

func (w *docxWriter) figure(pictures []Picture) error {
	width, height := extent(pictures)
	zoom, sideways := fitted(width+float64(len(pictures)), height)
	detail := min(1, pictureDetail*zoom)
	var runs strings.Builder
	for _, p := range pictures {
		data, err := surface.Export("png", p.Width*detail, p.Height*detail, func(c vg.CanvasSizer) {
			width, height := c.Size()
			surface.Block(c, 0, 0, float64(width), float64(height), colours.Paper)
			surface.Within(c, 0, 0, p.Width*detail, p.Height*detail, detail, p.Paint)
		})
		if err != nil {
			return err
		}
		w.pictures = append(w.pictures, data)
		fmt.Fprintf(&runs, docxPicture, len(w.pictures), int(math.Floor(zoom*p.Width*emuPerPixel)),
			int(math.Floor(zoom*p.Height*emuPerPixel)), escaped(p.Title))
	}
	properties := `<w:jc w:val="center"/>`
	if sideways {
		properties += section(true)
	}
	w.paragraph("Normal", properties, runs.String())
	return nil
}

func (w *docxWriter) archive(d *Document) ([]byte, error) {
	var out bytes.Buffer
	var failure error
	archive := zip.NewWriter(&out)
	add := func(name, content string) {
		part, err := archive.Create(name)
		if err == nil {
			_, err = part.Write([]byte(content))
		}
		failure = errors.Join(failure, err)
	}
	add("[Content_Types].xml", xml.Header+docxContentTypes)
	add("_rels/.rels", relationships(relationship("main", "officeDocument", "word/document.xml")))
	related := relationship("styles", "styles", "styles.xml") + relationship("footer", "footer", "footer.xml")
	for i, data := range w.pictures {
		name := fmt.Sprint("picture", i+1)
		add("word/media/"+name+".png", string(data))
		related += relationship(name, "image", "media/"+name+".png")
	}
	add("word/_rels/document.xml.rels", relationships(related))
	add("word/document.xml", xml.Header+fmt.Sprintf(docxDocument, w.body.String()+section(false)))
	add("word/styles.xml", xml.Header+styleSheet())
	add("word/footer.xml", xml.Header+fmt.Sprintf(docxFooter, run(d.Footer+" · Page "), run(" of ")))
	err := errors.Join(failure, archive.Close())
	return out.Bytes(), err
}
