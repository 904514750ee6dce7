package report

import (
	"fmt"
	"slices"
)

// numbering counts what has been written so far.
type numbering struct{ chapter, section, table, figure int }

// heading begins a numbered chapter or section.
func (d *Document) heading(style Style, title string) {
	if style == Chapter {
		d.count.chapter++
		d.count.section = 0
		d.Say(style, fmt.Sprintf("%d  %s", d.count.chapter, title))
		return
	}
	d.count.section++
	d.Say(style, fmt.Sprintf("%d.%d  %s", d.count.chapter, d.count.section, title))
}

// captioned adds a numbered table, unless it has no rows.
func (d *Document) captioned(title string, g grid) {
	if len(g.rows) > 0 {
		d.count.table++
		d.Say(Caption, fmt.Sprintf("Table %d. %s", d.count.table, title))
		d.tabulate(g)
	}
}

// figure adds pictures under one number.
func (d *Document) figure(title string, pictures ...Picture) {
	d.count.figure++
	d.Say(Caption, fmt.Sprintf("Figure %d. %s", d.count.figure, title))
	d.Show(pictures...)
}

// addContents lists, at this place, the chapters and sections that follow.
func (d *Document) addContents() {
	d.Say(Caption, "Contents")
	d.blocks = append(d.blocks, block{isContents: true})
}

func (d *Document) hasContents() bool {
	return slices.ContainsFunc(d.blocks, func(b block) bool { return b.isContents })
}

// headings returns the indexes of the blocks that begin a chapter or a section.
func (d *Document) headings() (indexes []int) {
	for i, b := range d.blocks {
		if b.style == Chapter || b.style == Section {
			indexes = append(indexes, i)
		}
	}
	return indexes
}
