package markov

// What a state is, if it is in no closed class.
const (
	unreached = -2
	transient = -1
)

// classify numbers the closed classes that can be reached from initial, by
// Tarjan's algorithm with a stack of its own. A rate of 0 is no transition.
func classify[T float64 | complex128](r *Rows[T], initial []T) (class []int32, classes int) {
	type frame struct {
		state, next, low int32
		// leaks is set once a transition is known to leave the component.
		leaks bool
	}
	const open = -3
	class = make([]int32, r.States())
	for i := range class {
		class[i] = unreached
	}
	index := make([]int32, r.States()) // place on the stack of open states
	var stack []int32
	var calls []frame
	enter := func(state int32) {
		first, _ := r.span(int(state))
		class[state] = open
		index[state] = int32(len(stack))
		stack = append(stack, state)
		calls = append(calls, frame{state: state, next: int32(first), low: index[state]})
	}
	for root, p := range initial {
		if p != 0 && class[root] == unreached {
			enter(int32(root))
		}
		for len(calls) > 0 {
			f := &calls[len(calls)-1]
			if f.next < r.Ends[f.state] {
				to, rate := r.To[f.next], r.Rate[f.next]
				f.next++
				switch {
				case rate == 0:
				case class[to] == unreached:
					enter(to)
				case class[to] == open:
					f.low = min(f.low, index[to])
				default:
					f.leaks = true
				}
				continue
			}
			done := *f
			calls = calls[:len(calls)-1]
			if done.low == index[done.state] {
				number := int32(transient)
				if !done.leaks {
					number = int32(classes)
					classes++
				}
				for _, state := range stack[done.low:] {
					class[state] = number
				}
				stack = stack[:done.low]
				done.leaks = true
			}
			if len(calls) > 0 {
				caller := &calls[len(calls)-1]
				caller.low = min(caller.low, done.low)
				caller.leaks = caller.leaks || done.leaks
			}
		}
	}
	return class, classes
}
