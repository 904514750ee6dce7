package app

import (
	"math"
	"strings"
	"testing"

	"fyne.io/fyne/v2/widget"

	"ramify/app/internal/results"
	"ramify/widgets"
)

func TestAUserAllocatesPinsAndKeepsAScenario(t *testing.T) {
	u := newUser(t, "example:crossing")
	menu := first[*widgets.Plot](within(u.results.Box)).Menu
	offer := menu[len(menu)-1]
	if offer.Label != "Allocate a target" {
		t.Fatalf("the plot's menu ends with %q", offer.Label)
	}
	offer.ChildMenu.Items[2].Action()
	u.wait()
	u.write("1e-7/h\n")
	u.holds(`{"id": "R1", "of": "hazard", "value": "hazardRate", "limit": "1e-7/h"}`)
	u.sees("λ_control = 28.7 FIT (SIL 3)")
	u.tap("Equal")
	u.holds(`"shares": {"λ_detection": 1, "λ_control": 1,`)
	before := u.value("certain")
	u.fill("pinned at", "10\n")
	u.sees("That is with λ_detection at 10 FIT")
	if u.value("certain") <= before {
		t.Errorf("a good supplier leaves %v for the rest, and %v before", u.value("certain"), before)
	}
	u.tap("Keep as a scenario")
	u.holds(`{"id": "present", "values": {"λ_control": 50,`)
	u.holds(`"λ_detection": 10}`)
	for _, o := range within(u.Form) {
		if tick, isTick := o.(*widget.Check); isTick {
			t.Errorf("the inspector still shows %s", tick.Text)
		}
	}
}

func TestASafetyFunctionIsAddedUnderAGate(t *testing.T) {
	u := newUser(t, "example:pumps")
	u.click(u.on("Top"))
	u.menu("Add a safety function")
	u.sees("PFDavg is 2.2")
	u.answerForm("Trip", "8 h")
	u.sees("is a time")
	u.tap("Add")
	u.isUnchanged("a figure that is refused")

	u.answerForm("Trip", "500 FIT")
	u.tap("Add")
	u.holds(`"inputs": ["Both", "Valve", "Trip"]`)
	u.sees("For 1oo2, the simplified formulas")
	u.Canvas.GoTo("Trip_A_DD")
	first[*widget.Check](u.row("Enabler")).SetChecked(false)
	u.wait()
	if strings.Contains(u.file(), "enabler") || first[*widgets.Plot](within(u.Form)) == nil {
		t.Error("the group is still an enabler, or its law has no plot")
	}
	u.sees("make it an enabler")
	u.Canvas.GoTo("Trip_A_DU")
	u.fill("First test", "0.5 yr\n")
	u.holds("T1_Trip, T1_Trip, 1 / MRT_Trip)")
	u.sees("(PFDavg)")
	u.choose("Law", "periodic")
	u.holds("T1_Trip, 0.5 yr)")
}

func TestTheDiagramShowsFrequenciesByChoice(t *testing.T) {
	u := newUser(t, "example:pumps")
	if u.Live.Overview.Frequencies != nil {
		t.Error("frequencies are found unasked")
	}
	u.menu(results.Both)
	q := 2e-4 / (2e-4 + 1.0/24)
	if got := u.Live.Overview.Frequencies["Both"]; math.Abs(got/(2*q*2e-4*(1-q))-1) > 1e-12 {
		t.Errorf("the pumps fail together %v times an hour", got)
	}
}
