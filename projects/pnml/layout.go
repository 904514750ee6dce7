package pnml

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"ramify/projects"
)

// Other tools draw smaller symbols with less text. A layout is enlarged until
// its nodes are typically this far from their nearest neighbours.
const comfortable = 80

func coordinates(x, y string) []float64 {
	across, first := strconv.ParseFloat(x, 64)
	down, second := strconv.ParseFloat(y, 64)
	if first != nil || second != nil || !(math.Abs(across)+math.Abs(down) < 1e7) {
		return nil
	}
	return []float64{across, down}
}

func position(e *element) []float64 {
	a, own := e.child("graphics").child("position").attributes, e.attributes
	return coordinates(cmp.Or(a["x"], own["x"], own["positionX"]), cmp.Or(a["y"], own["y"], own["positionY"]))
}

// layout returns the placements, or none if the file places too few nodes apart.
// With exact set they are Ramify's own.
func (r *reader) layout(exact bool) []projects.Placement {
	// PIPE and WoPeD give the corners of nodes, and the middles of bends.
	offset := 0.0
	if slices.ContainsFunc(r.arcs, func(e *element) bool { return e.child("arcpath") != absent }) {
		offset = 12
	}
	var placements []projects.Placement
	var points [][]float64
	for _, id := range r.model.NodeIDs() {
		e := r.sources[id]
		turn, _ := strconv.Atoi(cmp.Or(e.label("orientation"), r.tool(e, toolName).child("ramify").attributes["turn"]))
		at := projects.Placement{ID: id, At: position(e), Turn: (turn%180 + 180) % 180}
		if at.At == nil {
			continue
		}
		if size := coordinates(e.attributes["width"], e.attributes["height"]); size != nil {
			at.At = []float64{at.At[0] + size[0]/2, at.At[1] + size[1]/2}
		} else if size := e.child("graphics").child("dimension").attributes; r.tool(r.net, "WoPeD") != absent && coordinates(size["x"], size["y"]) != nil {
			at.At = []float64{at.At[0] + 20, at.At[1] + 20}
		} else {
			at.At = []float64{at.At[0] + offset, at.At[1] + offset}
		}
		if placements = append(placements, at); r.model.Comment(id) == nil {
			points = append(points, at.At)
		}
	}
	spacing := typicalSpacing(points)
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
	for _, at := range placements {
		for _, values := range [][]float64{at.At, at.Via} {
			for i := 0; i < len(values) && !exact; i++ {
				values[i] = float64(int(math.Round(values[i] * min(max(comfortable/spacing, 1), 8))))
			}
		}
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
	for _, e := range arc.children {
		if e.name == "arcpath" {
			path, e.used = append(path, e), true
		}
	}
	// PIPE's path includes the two ends.
	if len(path) >= 2 {
		path = path[1 : len(path)-1]
	}
	for _, e := range append(path, arc.child("graphics").children...) {
		if e.name == "arcpath" || e.name == "position" {
			via = append(via, coordinates(e.attributes["x"], e.attributes["y"])...)
		}
	}
	return via
}

// typicalSpacing returns the lower quartile of the distances to nearest neighbours.
func typicalSpacing(points [][]float64) float64 {
	if len(points) < 2 {
		return 0
	}
	nearest := slices.Repeat([]float64{math.Inf(1)}, min(len(points), 200))
	for i := range nearest {
		for j, other := range points {
			if j != i && !slices.Equal(other, points[i]) {
				nearest[i] = min(nearest[i], math.Hypot(other[0]-points[i][0], other[1]-points[i][1]))
			}
		}
	}
	slices.Sort(nearest)
	if math.IsInf(nearest[0], 1) {
		return 0
	}
	return nearest[len(nearest)/4]
}
