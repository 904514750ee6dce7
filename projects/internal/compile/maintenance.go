package compile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/solvers/delay"
	"ramify/solvers/faulttree"
)

// An event may wear through so many phases.
const maxWearPhases = 1000

// compilePhases reads the two whole numbers of a phased law.
func (b *treeBuilder) compilePhases(n *treeNode) (err error) {
	const phases, seenAfter = 1, 2
	n.trait.Phases, err = element.Value(n.leaf.Args[phases].String()).Whole(b.scope, 1, maxWearPhases)
	if err != nil {
		return element.InArgument(phases, fmt.Errorf("the number of phases: %w", err))
	}
	n.trait.SeenAfter, err = element.Value(n.leaf.Args[seenAfter].String()).Whole(b.scope, 0, n.trait.Phases)
	if err != nil {
		return element.InArgument(seenAfter, fmt.Errorf("the phase after which wear is seen: %w", err))
	}
	return nil
}

// compileInspection returns the first fault of an inspection, with its field.
func (b *treeBuilder) compileInspection(n *treeNode) (field string, err error) {
	for _, input := range n.inputs {
		isRenewable := input.leaf.Law == faulttree.Exponential || input.leaf.Law == faulttree.Phased
		if input.sound && (input.inputs != nil || input.trait.Link != nil || !isRenewable) {
			return "inputs", fmt.Errorf("%s cannot be renewed; list only events with the law exponential or phased, "+
				"and in no common-cause group", input.id)
		}
	}
	if n.gate.Delay == "" {
		return "delay", errors.New("there is no interval; give one, such as deterministic(720)")
	}
	role := &n.role
	role.Length = string(n.gate.Delay)
	kind, arguments, err := element.CompileDelay(b.scope, n.gate.Delay)
	role.SetInterval(kind, arguments)
	if err != nil {
		return "delay", err
	}
	n.warn("delay", element.DoubtDelay(b.scope, role.Interval, role.Arguments()))
	interval, err := n.gate.Delay.Distribution(b.scope)
	if err == nil && interval.Kind == delay.Deterministic && interval.Args[0] == 0 {
		return "delay", errors.New("no time passes between two inspections; give an interval greater than 0")
	}
	isSeen := func(input *treeNode) bool { return input.leaf.Law != faulttree.Phased || input.trait.SeenAfter > 0 }
	if !slices.ContainsFunc(n.inputs, isSeen) {
		n.warn("inputs", errors.New("the wear of none of them can be seen, so the inspection never acts; "+
			"say after which phase it is seen"))
	}
	return "", nil
}

// addWear counts the phases that an event has left, and returns the condition that it is in its last.
func (b *treeNet) addWear(event int, each element.Value) string {
	last := b.Traits[event].Phases - 1
	if last == 0 {
		return ""
	}
	place := b.fresh(b.of[event] + "_wear")
	b.wear[event] = place
	b.cell(place, "", element.Transition{
		ID:     "grows",
		Delay:  each,
		Guard:  element.Value(all(not(b.of[event]), fmt.Sprintf("%s < %d", place, last))),
		Update: element.Value(fmt.Sprintf("%s = %[1]s + 1", place)),
	}, element.Transition{})
	return fmt.Sprintf("%s == %d", place, last)
}

// addInspection adds the transition that empties the places of its events if it sees wear on any.
func (b *treeNet) addInspection(node int) {
	var signs, places []string
	for _, event := range b.Inputs(node) {
		trait := b.Traits[event]
		places = append(places, b.of[event])
		if trait.Phases == 0 || trait.SeenAfter > 0 {
			signs = append(signs, b.of[event])
		}
		wear, wears := b.wear[event]
		if wears {
			places = append(places, wear)
		}
		if wears && trait.SeenAfter > 0 {
			signs = append(signs, fmt.Sprintf("%s >= %d", wear, trait.SeenAfter))
		}
	}
	if signs == nil {
		return
	}
	var updates []string
	for _, place := range places {
		updates = append(updates, fmt.Sprintf("%s = %s ? 0 : %[1]s", place, strings.Join(signs, " || ")))
	}
	b.nextRow()
	b.AddTransition(element.Transition{
		ID:     b.of[node],
		Delay:  element.Value(b.Role(node).Length),
		Update: element.Value(strings.Join(updates, "; ")),
	}, 0, b.row*cellHeight, "")
	b.row++
}
