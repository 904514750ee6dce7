package pnml

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"ramify/projects"
	"ramify/projects/internal/sketch"
)

func position(e *element) []float64 {
	a := e.Child("graphics").Child("position").Attributes
	own := e.Attributes
	return sketch.Point(cmp.Or(a["x"], own["x"], own["positionX"]), cmp.Or(a["y"], own["y"], own["positionY"]))
}

// layout returns the placements, or none if the file places too few nodes apart.
// With exact set they are Ramify's own.
func (r *reader) layout(exact bool) []projects.Placement {
	// PIPE and WoPeD give the corners of nodes, and the middles of bends.
	offset := 0.0
	if slices.ContainsFunc(r.arcs, func(e *element) bool { return e.Child("arcpath") != absent }) {
		offset = 12
	}
	var placements []projects.Placement
	var points [][]float64
	byWoPeD := r.tool(r.net, "WoPeD") != absent
	for i, id := range r.model.NodeIDs() {
		e := r.sources[id]
		turn, _ := strconv.Atoi(cmp.Or(label(e, "orientation"), r.tool(e, toolName).Child("ramify").Attributes["turn"]))
		at := projects.Placement{ID: id, At: position(e), Turn: (turn%180 + 180) % 180}
		if at.At == nil {
			continue
		}
		if size := sketch.Point(e.Attributes["width"], e.Attributes["height"]); size != nil {
			at.At = []float64{at.At[0] + size[0]/2, at.At[1] + size[1]/2}
		} else if size := e.Child("graphics").Child("dimension").Attributes; byWoPeD &&
			sketch.Point(size["x"], size["y"]) != nil {
			at.At = []float64{at.At[0] + 20, at.At[1] + 20}
		} else {
			at.At = []float64{at.At[0] + offset, at.At[1] + offset}
		}
		placements = append(placements, at)
		if isComment := i >= len(r.places)+len(r.transitions); !isComment {
			points = append(points, at.At)
		}
	}
	spacing := sketch.Spacing(points)
	apart := map[[2]float64]bool{}
	for _, point := range points {
		apart[[2]float64(point)] = true
	}
	if !exact && (spacing == 0 || 2*len(apart) < len(r.places)+len(r.transitions)) {
		return nil
	}
	for i, arrow := range r.model.Arrows() {
		if via := bends(r.sources[fmt.Sprint(i)]); via != nil {
			placements = append(placements, projects.Placement{ID: arrow.From, To: arrow.To, Nth: arrow.Nth, Via: via})
		}
	}
	if !exact {
		sketch.Spread(placements, spacing)
	}
	// WoPeD stacks the transitions that make up one of its operators.
	stacked := map[[2]float64]float64{}
	for _, at := range placements {
		if at.At != nil && !exact {
			spot := [2]float64(at.At)
			at.At[1] += 46 * stacked[spot]
			stacked[spot]++
		}
	}
	return placements
}

func bends(arc *element) (via []float64) {
	var path []*element
	for _, e := range arc.Children {
		if e.Name == "arcpath" {
			path = append(path, e)
			e.Used = true
		}
	}
	// PIPE's path includes the two ends.
	if len(path) >= 2 {
		path = path[1 : len(path)-1]
	}
	for _, e := range append(path, arc.Child("graphics").Children...) {
		if e.Name == "arcpath" || e.Name == "position" {
			via = append(via, sketch.Point(e.Attributes["x"], e.Attributes["y"])...)
		}
	}
	return via
}
