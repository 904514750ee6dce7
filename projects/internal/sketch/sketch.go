// Package sketch takes over the positions of a net that another tool drew.
package sketch

import (
	"math"
	"slices"
	"strconv"

	"ramify/projects"
)

// Other tools draw smaller symbols with less text. A layout is enlarged until
// its nodes are typically this far from their nearest neighbours.
const comfortable = 80

// Point reads two coordinates, or returns nil.
func Point(x, y string) []float64 {
	across, first := strconv.ParseFloat(x, 64)
	down, second := strconv.ParseFloat(y, 64)
	if first != nil || second != nil || !(math.Abs(across)+math.Abs(down) < 1e7) {
		return nil
	}
	return []float64{across, down}
}

// Spread enlarges a layout that has the given Spacing.
func Spread(placements []projects.Placement, spacing float64) {
	for _, at := range placements {
		for _, values := range [][]float64{at.At, at.Via} {
			for i := range values {
				values[i] = float64(int(math.Round(values[i] * min(max(comfortable/spacing, 1), 8))))
			}
		}
	}
}

// Spacing returns the lower quartile of the distances to nearest neighbours.
func Spacing(points [][]float64) float64 {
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
