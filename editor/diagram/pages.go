package diagram

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"ramify/assets"
	"ramify/internal/element"
	"ramify/internal/surface"
	"ramify/projects"
)

// Page is a part of a tree that fits one sheet.
type Page struct {
	*Scene
	// Top is the gate that it begins with.
	Top string
}

// pager hands out the gates of a tree, each to one page.
type pager struct {
	gates  map[string]projects.Gate
	events map[string]projects.Event
	// page holds the number of the page that each gate is drawn on, and from that of the one that first refers to it.
	page, from map[string]int
	tops       []string
	columns    int
	word       string
}

// Pages splits a whole tree into parts of so many symbols across and down, joined by
// transfer symbols that name a page by a word and its number.
func Pages(m *projects.Model, columns, rows int, word string) (pages []Page) {
	b := &pager{
		gates:   map[string]projects.Gate{},
		events:  map[string]projects.Event{},
		page:    map[string]int{},
		from:    map[string]int{},
		columns: columns,
		word:    word,
	}
	for _, e := range m.Events {
		b.events[e.ID] = e
	}
	for _, g := range m.Gates {
		b.add(g)
	}
	for _, id := range append(m.Roots(), m.NodeIDs()[:len(m.Gates)]...) {
		for b.begin(id); len(pages) < len(b.tops); {
			pages = append(pages, b.fill(len(pages)+1, rows))
		}
	}
	return pages
}

// add carries the inputs of a gate that is too wide on to further pages.
func (b *pager) add(g projects.Gate) {
	id := g.ID
	all := len(g.Inputs)
	if votes(g) && all > b.columns {
		g.Label = fmt.Sprintf("%s (%s of %d in all)", cmp.Or(g.Label, id), g.K, all)
	}
	for n := 2; len(g.Inputs) > b.columns; n++ {
		rest := projects.Gate{
			ID:      fmt.Sprintf("%s (%d)", id, n),
			Type:    continued,
			Inputs:  g.Inputs[b.columns-1:],
			Remarks: projects.Remarks{Label: "More inputs of " + id},
		}
		g.Inputs = append(slices.Clone(g.Inputs[:b.columns-1]), rest.ID)
		b.gates[g.ID] = g
		g = rest
	}
	b.gates[g.ID] = g
}

const continued = "…"

func (b *pager) begin(id string) {
	if b.page[id] == 0 {
		b.tops = append(b.tops, id)
		b.page[id] = len(b.tops)
	}
}

func (b *pager) fill(number, rows int) Page {
	top := b.tops[number-1]
	m := &projects.Model{}
	var placements []projects.Placement
	depth := map[string]int{top: 1}
	width := 1
	for queue := []string{top}; len(queue) > 0; queue = queue[1:] {
		id := queue[0]
		g, isGate := b.gates[id]
		if e, isEvent := b.events[id]; isEvent {
			m.Events = append(m.Events, e)
		} else if !isGate {
			continue
		} else if id == top || b.page[id] == 0 && depth[id] < rows && width+len(g.Inputs)-1 <= b.columns {
			b.page[id] = number
			width = width + len(g.Inputs) - 1
			m.Gates = append(m.Gates, g)
			for _, input := range g.Inputs {
				if depth[input] == 0 {
					depth[input] = depth[id] + 1
					queue = append(queue, input)
				}
			}
		} else {
			b.begin(id)
			g.Inputs = nil
			b.from[id] = cmp.Or(b.from[id], number)
			m.Gates = append(m.Gates, g)
			placements = append(placements, projects.Placement{ID: id, Collapsed: true})
		}
	}
	s := buildTree(m, placements)
	for _, n := range s.Nodes {
		switch shape := n.shape.(*treeShape); {
		case n.ID == top && n.To == "" && b.from[top] > 0:
			shape.repeated = true
			shape.remark = strings.TrimPrefix(fmt.Sprintf("%s; from %s %d", shape.remark, b.word, b.from[top]), "; ")
		case b.page[n.ID] != 0 && b.page[n.ID] != number:
			shape.badge = ""
			shape.remark = fmt.Sprint(b.word, " ", b.page[n.ID])
		}
		g := b.gates[n.ID]
		if votes(g) && n.shape.(*treeShape).takesInputs &&
			b.gates[g.Inputs[len(g.Inputs)-1]].Type == continued {
			n.shape.(*treeShape).badge = "≥" + string(g.K)
		}
	}
	return Page{s, top}
}

// DrawFitted paints the whole scene within a frame, at the top of it and no larger than its own size.
func (s *Scene) DrawFitted(canvas vg.CanvasSizer, frame Rect, colours assets.Palette, o *Overlay) {
	bounds := s.Bounds().Grown(6)
	zoom := min(frame.Size().X/bounds.Size().X, frame.Size().Y/bounds.Size().Y, 1)
	s.Draw(canvas, View{
		Point{bounds.Centre().X - frame.Centre().X/zoom, bounds.Min.Y - frame.Min.Y/zoom},
		zoom,
	}, bounds, colours, o)
}

// Book returns a whole tree as a PDF of A4 pages.
func Book(m *projects.Model, values map[string]float64, caption string) ([]byte, error) {
	const width, height, margin = surface.A4Height, surface.A4Width, 40
	book := surface.NewBook(m.ID)
	colours := assets.Colours(false)
	pages := Pages(m, 11, 6, "p.")
	for i, page := range pages {
		canvas := book.Page(width, height)
		book.Mark(page.Top, 0, 0)
		page.DrawFitted(canvas, Rect{
			Point{margin, margin},
			Point{width - margin, height - 1.5*margin},
		}, colours, &Overlay{Values: values})
		canvas.SetColor(colours.Faint)
		canvas.FillString(surface.Face(11, false), vg.Point{X: margin, Y: 30},
			fmt.Sprintf("Page %d of %d: %s in %s. %s", i+1, len(pages), page.Top, m.ID, caption))
	}
	return book.Bytes()
}

// votes reports whether a gate counts its failed inputs, so that a page must say how many it has in all.
func votes(g projects.Gate) bool { return element.GateKindOf(g.Type).Number == "k" }
