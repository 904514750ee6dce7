package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/internal/surface"
)

const (
	margin     = 62.0
	textWidth  = surface.A4Width - 2*margin
	textHeight = surface.A4Height - 2*margin - 10
	cellSize   = 10.5
	cellLine   = 13.5
	cellPad    = 6.0
)

var colours = assets.Colours(false)

var looks = map[Style]struct {
	size, before, after float64
	bold                bool
}{
	Body:    {13, 0, 5, false},
	Small:   {11, 0, 4, false},
	Warning: {11.5, 0, 5, false},
	Title:   {25, 0, 10, true},
	Chapter: {18, 24, 12, true},
	Section: {14, 16, 3, true},
	Caption: {11, 9, 2, true},
}

// strip is a piece of a page that is never split.
type strip struct {
	height, before float64
	paint          func(c vg.CanvasSizer, y float64)
	// clings keeps it on one page with the next.
	clings bool
	// heading is repeated above it if it begins a page.
	heading *strip
	// sideways gives it a page of its own, turned.
	sideways bool
	mark     string
	level    int
	// block is the index of the one that a marked strip begins, and beginsPage breaks the page before it.
	block      int
	beginsPage bool
}

// place is where a heading stands. Pages are counted from 1.
type place struct {
	page int
	y    float64
}

// contentsStrips has a line for each heading, with its page and a link. The places are known when they are painted.
func (d *Document) contentsStrips(book surface.Book, places map[int]place) (strips []strip) {
	const size, numberRoom = 11.5, 40
	for _, i := range d.headings() {
		isChapter := d.blocks[i].style == Chapter
		indent, before := 18.0, 0.0
		if isChapter {
			indent, before = 0, 4
		}
		title := surface.Shorten(d.blocks[i].text, textWidth-indent-numberRoom, size, isChapter)
		strips = append(strips, strip{height: 1.45 * size, before: before, paint: func(c vg.CanvasSizer, y float64) {
			page := strconv.Itoa(places[i].page)
			surface.Write(c, margin+indent, y+size, title, size, isChapter, colours.Ink)
			surface.Write(c, margin+textWidth-surface.Width(page, size, isChapter), y+size, page, size, isChapter,
				colours.Ink)
			book.Link(margin, y, textWidth, 1.45*size, places[i].page, places[i].y)
		}})
	}
	return strips
}

func locate(pages [][]strip, places map[int]place) {
	for number, page := range pages {
		y := margin - page[0].before
		for _, s := range page {
			if s.mark != "" {
				places[s.block] = place{number + 1, y}
			}
			y += s.before + s.height
		}
	}
}

func (d *Document) pdf() ([]byte, error) {
	book := surface.NewBook(d.Title)
	places := map[int]place{}
	var strips []strip
	for i, b := range d.blocks {
		switch {
		case b.isContents:
			strips = append(strips, d.contentsStrips(book, places)...)
		case b.grid != nil:
			strips = append(strips, b.grid.strips()...)
		case b.pictures != nil:
			strips = append(strips, pictureStrip(b.pictures))
		default:
			own := b.strips()
			for k := range own {
				own[k].clings = own[k].clings || d.leadsToPicture(i)
				own[k].block = i
				own[k].beginsPage = k == 0 && i > 0 && d.blocks[i-1].isContents
			}
			strips = append(strips, own...)
		}
	}
	pages := paginate(strips)
	locate(pages, places)
	for number, page := range pages {
		width := float64(surface.A4Width)
		height := float64(surface.A4Height)
		if page[len(page)-1].sideways {
			width, height = height, width
		}
		c := book.Page(width, height)
		y := margin - page[0].before
		for _, s := range page {
			y += s.before
			if s.mark != "" {
				book.Mark(s.mark, s.level, y)
			}
			s.paint(c, y)
			y += s.height
		}
		count := fmt.Sprintf("Page %d of %d", number+1, len(pages))
		surface.Write(c, margin, height-36, surface.Shorten(d.Footer, width-2*margin-90, 9.5, false), 9.5, false,
			colours.Faint)
		surface.Write(c, width-margin-surface.Width(count, 9.5, false), height-36, count, 9.5, false, colours.Faint)
	}
	return book.Bytes()
}

// leadsToPicture reports whether a block is among the few that stand between a heading and its picture.
func (d *Document) leadsToPicture(i int) bool {
	for i > 0 && d.blocks[i].style != Chapter && d.blocks[i].style != Section && d.blocks[i].text != "" {
		i--
	}
	for k := i + 1; k < min(i+5, len(d.blocks)) && d.blocks[i].text != ""; k++ {
		if d.blocks[k].text == "" {
			return d.blocks[k].pictures != nil
		}
	}
	return false
}

// clinging returns how many of the first strips must share a page, and their height.
func clinging(strips []strip) (n int, height float64) {
	// A longer run would leave too much of the page before it empty.
	const maxClinging = 16
	height = strips[0].before + strips[0].height
	for n = 1; n < min(len(strips), maxClinging) && strips[n-1].clings; n++ {
		var room float64 = textHeight
		if strips[n].sideways {
			room = textWidth
		}
		if height+strips[n].height >= room {
			break
		}
		height += strips[n].before + strips[n].height
	}
	return n, height
}

func paginate(strips []strip) (pages [][]strip) {
	for room := -1.0; len(strips) > 0; {
		n, height := clinging(strips)
		if height > room || strips[0].beginsPage || strips[n-1].sideways {
			pages = append(pages, nil)
			room = textHeight
			if strips[0].heading != nil {
				pages[len(pages)-1] = []strip{*strips[0].heading}
				room -= strips[0].heading.height
			}
		}
		pages[len(pages)-1] = append(pages[len(pages)-1], strips[:n]...)
		room -= height
		if strips[n-1].sideways {
			room = -1
		}
		strips = strips[n:]
	}
	return pages
}

func wrapped(text string, width, size float64) (lines []string) {
	for paragraph := range strings.SplitSeq(text, "\n") {
		lines = append(lines, surface.Wrap(paragraph, width, size, math.MaxInt)...)
	}
	return lines
}

func (b block) strips() (strips []strip) {
	look, ink, indent := looks[b.style], colours.Ink, 0.0
	room := textWidth
	if look.bold {
		room *= boldRoom
	} else if b.style == Small {
		ink = colours.Line
	} else if b.style == Warning {
		ink = colours.Caution
		indent = 10
	}
	lines := wrapped(b.text, room-indent, look.size)
	for i, line := range lines {
		last := i == len(lines)-1
		s := strip{
			height: 1.4 * look.size,
			clings: look.bold || !last && (i == 0 || i == len(lines)-2),
			paint: func(c vg.CanvasSizer, y float64) {
				surface.Write(c, margin+indent, y+look.size, line, look.size, look.bold, ink)
				if b.style == Warning {
					surface.Block(c, margin, y, 2.5, 1.4*look.size, ink)
				} else if b.style == Chapter && last {
					width, _ := c.Size()
					surface.Block(c, margin, y+1.45*look.size, float64(width)-2*margin, 1.5, colours.Accent)
				}
			},
		}
		s.before = look.before * float64(1-min(i, 1))
		if i == 0 && (b.style == Chapter || b.style == Section) {
			s.mark = b.text
			s.level = int(b.style - Chapter)
		}
		if last {
			s.height += look.after
		}
		strips = append(strips, s)
	}
	return strips
}

// extent is the size of pictures side by side.
func extent(pictures []Picture) (width, height float64) {
	for _, p := range pictures {
		width += p.Width
		height = max(height, p.Height)
	}
	return width, height
}

// uprightZoom fits a size to an upright page, with room for a heading and a caption.
func uprightZoom(width, height float64) float64 {
	return min(textWidth/width, (textHeight-130)/height, 0.9)
}

// fitted returns the zoom of a picture, and whether it needs a page on its side to be read.
func fitted(width, height float64) (zoom float64, sideways bool) {
	upright := uprightZoom(width, height)
	turned := min((surface.A4Height-2*margin)/width, (textWidth-150)/height, 0.9)
	if upright < 0.48 && turned > 1.15*upright {
		return turned, true
	}
	return upright, false
}

func pictureStrip(pictures []Picture) strip {
	width, height := extent(pictures)
	zoom, sideways := fitted(width, height)
	room := textWidth
	if sideways {
		room = surface.A4Height - 2*margin
	}
	return strip{height: zoom*height + 8, before: 4, sideways: sideways, paint: func(c vg.CanvasSizer, y float64) {
		x := margin + (room-zoom*width)/2
		for _, p := range pictures {
			surface.Within(c, x, y, zoom*p.Width, zoom*p.Height, zoom, p.Paint)
			x += zoom * p.Width
		}
	}}
}

// A row is split after so many lines.
const maxLines = 40

func (g *grid) strips() (strips []strip) {
	widths := g.widths()
	whole := 0.0
	for _, width := range widths {
		whole += width
	}
	for number, row := range append([][]string{g.headings}, g.rows...) {
		cells := make([][]string, len(row))
		count := 1
		bold := number == 0
		for i, text := range row {
			room := widths[i] - 2*cellPad
			if bold {
				room *= boldRoom
			}
			cells[i] = wrapped(text, room, cellSize)
			count = max(count, len(cells[i]))
		}
		for first := 0; first < count; first += maxLines {
			height := cellLine*float64(min(count-first, maxLines)) + 4
			strips = append(strips, strip{
				height: height,
				clings: number < len(g.rows) && (number < 3 || len(g.rows) <= 12) || number == len(g.rows)-1,
				paint: func(c vg.CanvasSizer, y float64) {
					if bold {
						surface.Block(c, margin, y, whole, height, colours.Panel)
					}
					surface.Block(c, margin, y+height-0.6, whole, 0.6, colours.Grid)
					x := margin
					for i, lines := range cells {
						for k := first; k < min(len(lines), first+maxLines); k++ {
							at := x + cellPad
							if g.numeric[i] {
								at = x + widths[i] - cellPad - surface.Width(lines[k], cellSize, bold)
							}
							surface.Write(c, at, y+cellLine*float64(k-first+1)-1, lines[k], cellSize, bold, colours.Ink)
						}
						if g.beginsStretch(i) {
							surface.Block(c, x, y, 0.8, height, colours.Faint)
						}
						x += widths[i]
					}
				},
			})
			if !bold {
				strips[len(strips)-1].heading = new(strips[0])
			}
		}
	}
	strips[0].before = 3
	strips[len(strips)-1].height += 9
	return strips
}
