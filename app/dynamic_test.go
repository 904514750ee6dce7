package app

import (
	"testing"

	"ramify/editor/diagram"
	"ramify/widgets"
)

func TestAUserSwitchesEnvironmentEditsTheChainAndOpensTheNet(t *testing.T) {
	u := newUser(t, "example:localisation")
	u.sees("1.6370e-4 on average")
	u.tap("urban")
	u.pickFromMenu("woody")
	u.sees("0.075784 on average")
	u.Canvas.GoTo("Far")
	u.doubleClick(u.node("Far").Body().Centre().Add(diagram.Point{Y: 25}))
	if u.model().ID != "fixes" {
		t.Fatalf("the link leads to %s", u.model().ID)
	}
	u.Canvas.Select(diagram.Key{ID: "Good", To: "Wrong", Edge: true})
	u.fill("Probability", "0")
	u.doubleClick(u.on("Missing"))
	u.write("Lost\n")
	u.holds("state(fixes, Lost)")
	u.tap("One hour")
	if u.value("average") > 1e-5 {
		t.Errorf("the tree still gives %v", u.value("average"))
	}
	u.menu("Open as Petri net")
	if u.model().Place("Restarting_count") == nil || u.results.Result == nil {
		t.Errorf("got %v", u.model().PlaceIDs())
	}
}

func TestInputsAreReorderedAndEventsLinked(t *testing.T) {
	u := newUser(t, "example:spares")
	u.click(u.on("Top"))
	u.choose("Type", "Priority AND")
	if first[*widgets.Plot](within(u.Form)) == nil {
		t.Error("there is no timing diagram")
	}
	u.tap("Earlier")
	u.holds(`"inputs": ["LoopB", "LoopA"]`)
	u.menu("Add Markov chain")
	u.tap("cooling")
	u.click(u.on("Power"))
	u.choose("Linked to", "chain")
	u.holds(`"state(chain, S1)"`)
	u.sees("on average")
	u.menu("Add scenario")
	u.write("usual\n")
	u.holds(`{"id": "usual", "values": {"lambda": 2e-4,`)
}
