package report

import (
	"encoding/xml"
	"fmt"
	"strings"
)

// This file holds the parts of a DOCX file that are the same for every report.

const (
	schemas       = "http://schemas.openxmlformats.org/"
	wordNamespace = `xmlns:w="` + schemas + `wordprocessingml/2006/main"`
	wordType      = "application/vnd.openxmlformats-officedocument.wordprocessingml."
)

const docxContentTypes = `<Types xmlns="` + schemas + `package/2006/content-types">` +
	`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
	`<Default Extension="xml" ContentType="application/xml"/><Default Extension="png" ContentType="image/png"/>` +
	`<Override PartName="/word/document.xml" ContentType="` + wordType + `document.main+xml"/>` +
	`<Override PartName="/word/styles.xml" ContentType="` + wordType + `styles+xml"/>` +
	`<Override PartName="/word/footer.xml" ContentType="` + wordType + `footer+xml"/></Types>`

// docxDocument takes the body.
const docxDocument = `<w:document ` + wordNamespace + ` xmlns:r="` + schemas + `officeDocument/2006/relationships"` +
	` xmlns:wp="` + schemas + `drawingml/2006/wordprocessingDrawing" xmlns:a="` + schemas + `drawingml/2006/main"` +
	` xmlns:pic="` + schemas + `drawingml/2006/picture"><w:body>%s</w:body></w:document>`

// docxSection ends a section. It takes the page's width and height, its orientation and its margin.
const docxSection = `<w:sectPr>` +
	`<w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="%d" w:h="%d" w:orient="%s"/>` +
	`<w:pgMar w:top="%[4]d" w:right="%[4]d" w:bottom="%[4]d" w:left="%[4]d" w:header="0" w:footer="450" ` +
	`w:gutter="0"/></w:sectPr>`

// docxFooter takes the runs before the page's number, and before the number of pages.
const docxFooter = `<w:ftr ` + wordNamespace + `><w:p><w:pPr><w:pStyle w:val="Cell"/></w:pPr>%s` +
	`<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>%s` +
	`<w:fldSimple w:instr="NUMPAGES"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p></w:ftr>`

// docxPicture takes its number, width, height and description.
const docxPicture = `<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">` +
	`<wp:extent cx="%[2]d" cy="%[3]d"/><wp:docPr id="%[1]d" name="Picture %[1]d" descr="%[4]s"/>` +
	`<a:graphic><a:graphicData uri="` + schemas + `drawingml/2006/picture"><pic:pic>` +
	`<pic:nvPicPr><pic:cNvPr id="%[1]d" name="Picture %[1]d"/><pic:cNvPicPr/></pic:nvPicPr>` +
	`<pic:blipFill><a:blip r:embed="picture%[1]d"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>` +
	`<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="%[2]d" cy="%[3]d"/></a:xfrm>` +
	`<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic>` +
	`</wp:inline></w:drawing></w:r>`

func relationship(id, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="%s" Type="%sofficeDocument/2006/relationships/%s" Target="%s"/>`,
		id, schemas, kind, target)
}

func relationships(all string) string {
	return xml.Header + `<Relationships xmlns="` + schemas + `package/2006/relationships">` + all + `</Relationships>`
}

// paragraphStyles have Word's own names where it has one, so that a company's template restyles them.
var paragraphStyles = []struct {
	id, name string
	// size is in half points, and before and after in twips.
	size, before, after int
	isBold              bool
	properties          string
}{
	{"Normal", "Normal", 20, 0, 90, false, ""},
	{"Title", "Title", 38, 0, 160, true, ""},
	{"Heading1", "heading 1", 28, 360, 140, true, `<w:outlineLvl w:val="0"/>`},
	{"Heading2", "heading 2", 22, 240, 60, true, `<w:outlineLvl w:val="1"/>`},
	{"Caption", "caption", 17, 140, 50, true, ""},
	{"TOC1", "toc 1", 19, 50, 0, false, ""},
	{"TOC2", "toc 2", 17, 0, 0, false, `<w:ind w:left="280"/>`},
	{"Remark", "Remark", 17, 0, 60, false, ""},
	{"Warning", "Warning", 18, 0, 80, false, `<w:ind w:left="180"/>`},
	{"Cell", "Table Cell", 15, 20, 20, false, ""},
	{"CellHeading", "Table Heading", 15, 20, 20, true, ""},
}

func styleSheet() string {
	var out strings.Builder
	out.WriteString(`<w:styles ` + wordNamespace + `><w:docDefaults><w:rPrDefault><w:rPr>` +
		`<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/></w:rPr></w:rPrDefault></w:docDefaults>`)
	for _, s := range paragraphStyles {
		keep, bold := "", ""
		if s.isBold {
			keep = "<w:keepNext/>"
			bold = "<w:b/>"
		}
		fmt.Fprintf(&out, `<w:style w:type="paragraph" w:styleId="%s"><w:name w:val="%s"/><w:qFormat/>`+
			`<w:pPr>%s<w:spacing w:before="%d" w:after="%d"/>%s</w:pPr><w:rPr>%s<w:sz w:val="%d"/></w:rPr></w:style>`,
			s.id, s.name, keep, s.before, s.after, s.properties, bold, s.size)
	}
	const rule = ` w:val="single" w:sz="4" w:space="0" w:color="C8CFD9"/>`
	out.WriteString(`<w:style w:type="table" w:styleId="Results"><w:name w:val="Results"/><w:tblPr><w:tblBorders>` +
		`<w:bottom` + rule + `<w:insideH` + rule + `</w:tblBorders><w:tblCellMar><w:left w:w="80" w:type="dxa"/>` +
		`<w:right w:w="80" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style></w:styles>`)
	return out.String()
}
