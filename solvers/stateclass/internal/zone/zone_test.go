package zone

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func contains(z Zone, point []float64) bool {
	for i, x := range point {
		for j, y := range point {
			if x-y > float64(z.Most(i, j)) {
				return false
			}
		}
	}
	return true
}

func TestZonesAndTheirCellsAgainstRandomPoints(t *testing.T) {
	const size = 4
	random := rand.New(rand.NewPCG(1, 2))
	inside := 0
	for range 200 {
		z := Point()
		for i := 1; i < size; i++ {
			z, _ = z.Extend(0, 0).Limit(i, 0, 6)
		}
		var limits [][3]int
		for range 4 {
			i := random.IntN(size)
			j := random.IntN(size)
			c := random.IntN(7) - 2
			if tighter, ok := z.Limit(i, j, int64(c)); ok {
				z = tighter
				limits = append(limits, [3]int{i, j, c})
			}
		}
		k := 1 + random.IntN(size-1)
		cells := z.Cells(k)
		for range 200 {
			point := []float64{0, 6 * random.Float64(), 6 * random.Float64(), 6 * random.Float64()}
			want := !slices.ContainsFunc(limits, func(l [3]int) bool { return point[l[0]]-point[l[1]] > float64(l[2]) })
			if contains(z, point) != want {
				t.Fatalf("under %v, whether %v is inside should be %v", limits, point, want)
			} else if !want {
				continue
			}
			inside++
			rest := slices.Delete(slices.Clone(point), k, k+1)
			own := slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool { return !contains(c.Zone, rest) })
			if len(own) != 1 {
				t.Fatalf("under %v, %v lies in %d cells", limits, point, len(own))
			}
			// The cell's two bounds are where the dropped instant leaves the zone.
			least := point[own[0].Below] - float64(z.Most(own[0].Below, k))
			most := point[own[0].Above] + float64(z.Most(k, own[0].Above))
			for x, want := range map[float64]bool{
				least - 1e-9: false,
				least + 1e-9: true,
				most - 1e-9:  true,
				most + 1e-9:  false,
			} {
				point[k] = x
				if contains(z, point) != want {
					t.Fatalf("under %v, instant %d of %v does not run from %g to %g", limits, k, point, least, most)
				}
			}
		}
	}
	if inside < 2000 {
		t.Errorf("only %d points were inside", inside)
	}
}
