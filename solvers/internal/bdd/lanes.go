package bdd

// Lanes is how many points a Batch evaluates in one pass.
const Lanes = 8

// Batch evaluates the first root of a diagram at many points. It finds only the
// polarities that the root needs, and reuses the room of a value that is done
// with, so that it works within the processor's cache.
type Batch struct {
	events int
	steps  []laneStep
	root   int32
	room   int
}

type laneStep struct{ into, yes, no, high, low int32 }

// Batch returns that of the diagram. It may be shared.
func (d *Diagram) Batch() *Batch {
	fixed := 2 * (d.events + 1)
	b := &Batch{events: d.events, room: fixed}
	places := make([]int32, 2*len(d.steps))
	var free []int32
	// Going down from the root, a value gets its room at its last use and gives it up where it is made.
	place := func(f Ref) int32 {
		switch {
		case int(f) < fixed:
			return int32(f)
		case places[f] != 0:
		case len(free) > 0:
			places[f] = free[len(free)-1]
			free = free[:len(free)-1]
		default:
			places[f] = int32(b.room)
			b.room++
		}
		return places[f]
	}
	b.root = place(d.Roots[0])
	for f := Ref(len(places) - 1); int(f) >= fixed; f-- {
		if s := d.steps[f>>1]; places[f] != 0 {
			variable := d.meanings[s.variable]
			b.steps = append(b.steps, laneStep{
				into: places[f],
				yes:  place(variable),
				no:   place(variable ^ 1),
				high: place(s.high ^ f&1),
				low:  place(s.low ^ f&1),
			})
			free = append(free, places[f])
		}
	}
	return b
}

// Room returns the memory for one goroutine to evaluate in.
func (b *Batch) Room() [][Lanes]float64 { return make([][Lanes]float64, b.room) }

// Load puts the events' chances into one lane.
func (b *Batch) Load(room [][Lanes]float64, lane int, events []Chance) {
	room[True][lane] = 1
	for event, chance := range events {
		room[2*event+2][lane], room[2*event+3][lane] = chance.True, chance.False
	}
}

// Evaluate returns the probability in each lane.
func (b *Batch) Evaluate(room [][Lanes]float64) [Lanes]float64 {
	for i := len(b.steps) - 1; i >= 0; i-- {
		s := &b.steps[i]
		v := &room[s.into]
		y := &room[s.yes]
		n := &room[s.no]
		h := &room[s.high]
		l := &room[s.low]
		v[0], v[1], v[2], v[3] = y[0]*h[0]+n[0]*l[0], y[1]*h[1]+n[1]*l[1], y[2]*h[2]+n[2]*l[2], y[3]*h[3]+n[3]*l[3]
		v[4], v[5], v[6], v[7] = y[4]*h[4]+n[4]*l[4], y[5]*h[5]+n[5]*l[5], y[6]*h[6]+n[6]*l[6], y[7]*h[7]+n[7]*l[7]
	}
	return room[b.root]
}
