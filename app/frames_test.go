package app

import (
	"fmt"
	"slices"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"

	"ramify/app/internal/document"
	"ramify/editor/diagram"
	"ramify/projects"
)

// opened returns a user before 2,000 described nodes. They are 500 gates of three events each in rows,
// so that they can all be in sight at once, as those of one tree cannot.
func opened(b *testing.B) *user {
	const gates, perRow, width, height = 500, 20, 360, 240
	p := projects.New()
	m := projects.Model{ID: "m", Kind: projects.FaultTree}
	place := func(id string, x, y int) {
		p.SetLayout("m", append(p.Layout["m"], projects.Placement{ID: id, At: []float64{float64(x), float64(y)}}))
	}
	words := projects.Remarks{Label: "A unit of the plant has failed"}
	for i := range gates {
		g := projects.Gate{ID: fmt.Sprint("g", i), Type: "or", Remarks: words}
		x, y := i%perRow*width, i/perRow*height
		place(g.ID, x, y)
		for k := range 3 {
			id := fmt.Sprint("n", 3*i+k)
			m.Events = append(m.Events, projects.Event{ID: id, Law: "probability(1e-4)", Remarks: words})
			g.Inputs = append(g.Inputs, id)
			place(id, x+(k-1)*width/3, y+height/2)
		}
		m.Gates = append(m.Gates, g)
	}
	p.Models = []projects.Model{m}
	u := newUser(b, "")
	u.adopt(document.New(p, "", nil))
	u.wait()
	return u
}

// framedGestures holds, for each, what begins it and returns its frames.
var framedGestures = []struct {
	name  string
	begin func(u *user) (frame func(step int))
}{
	{"drag an event", func(u *user) func(int) { return u.dragging(u.on("n751")) }},
	{"drag a branch", func(u *user) func(int) { return u.dragging(u.on("g250")) }},
	{"drag all", func(u *user) func(int) {
		u.Canvas.SelectAll()
		return u.dragging(u.on("n751"))
	}},
	{"connect", func(u *user) func(int) {
		u.click(u.on("n751"))
		return u.dragging(u.node("n751").Ports()[0].At)
	}},
	{"band", func(u *user) func(int) {
		u.press(diagram.Point{X: -200, Y: -200})
		return func(step int) { u.dragTo(u.on("n751").Add(wobble(step))) }
	}},
	{"hover", func(u *user) func(int) {
		return func(step int) {
			u.Canvas.MouseMoved(&desktop.MouseEvent{PointEvent: u.pointing(u.on("n751").Add(wobble(step)))})
		}
	}},
	{"pan", func(u *user) func(int) {
		u.Canvas.KeyDown(&fyne.KeyEvent{Name: fyne.KeySpace})
		u.press(u.on("n751"))
		start := u.pointing(u.on("n751")).Position
		return func(step int) {
			at := start.AddXY(float32(10+step%20*3), 0)
			u.Canvas.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: at}, Dragged: fyne.NewDelta(3, 0)})
		}
	}},
	{"zoom", func(u *user) func(int) {
		return func(step int) {
			turn := fyne.NewDelta(0, float32(1-step/5%2*2)*5)
			u.Canvas.Scrolled(&fyne.ScrollEvent{PointEvent: u.pointing(u.on("n751")), Scrolled: turn})
		}
	}},
}

func wobble(step int) diagram.Point { return diagram.Point{X: 50 + float64(step%20*10)} }

func (u *user) dragTo(at diagram.Point) {
	u.Canvas.Dragged(&fyne.DragEvent{PointEvent: u.pointing(at)})
}

func (u *user) dragging(from diagram.Point) func(int) {
	u.press(from)
	return func(step int) { u.dragTo(from.Add(wobble(step))) }
}

// BenchmarkFrame measures one step of a gesture with its painting, among 2,000 nodes on a canvas of 1280×720.
func BenchmarkFrame(b *testing.B) {
	for _, view := range []struct {
		name string
		// zoom is a multiple of that at which all are in sight.
		zoom float64
	}{{"all in sight", 1}, {"legible", 4}} {
		for _, gesture := range framedGestures {
			b.Run(view.name+"/"+gesture.name, func(b *testing.B) {
				u := opened(b)
				u.Canvas.Resize(fyne.NewSize(1280, 720))
				u.Canvas.Fit()
				u.Canvas.ZoomBy(view.zoom)
				picture := first[*canvas.Raster](within(u.Canvas))
				frame := gesture.begin(u)
				for step := 0; b.Loop(); step++ {
					frame(step)
					picture.Generator(1280, 720)
				}
			})
		}
	}
}

// BenchmarkTable measures a step in a table of 10,000 events, with its painting.
func BenchmarkTable(b *testing.B) {
	u := newUser(b, "")
	u.adopt(document.New(sized("tree", 15_000), "", nil))
	u.Frame.Resize(fyne.NewSize(1280, 720))
	u.menu("Tables")
	parts := within(u.tables.Box)
	scroll := first[*container.Scroll](parts[slices.Index(parts, fyne.CanvasObject(first[*canvas.Raster](parts))):])
	picture := first[*canvas.Raster](parts)
	for _, c := range []struct {
		name string
		do   func(step int)
	}{
		{"scroll", func(step int) { scroll.ScrollToOffset(fyne.NewPos(0, float32(step%2000*100))) }},
		{"next row", func(int) { u.tables.Grid.TypedKey(&fyne.KeyEvent{Name: fyne.KeyDown}) }},
		{"sort", func(int) { u.clickTable(scroll.Offset.AddXY(10, 10)) }},
		{"filter", func(step int) { u.tables.Filter.SetText(fmt.Sprint(step % 9)) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for step := 0; b.Loop(); step++ {
				c.do(step)
				picture.Generator(int(picture.Size().Width), int(picture.Size().Height))
			}
		})
	}
}
