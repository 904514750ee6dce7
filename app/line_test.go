package app

import (
	"math"
	"testing"

	"fyne.io/fyne/v2"

	"ramify/widgets"
)

func (u *user) value(name string) float64 {
	u.Helper()
	for _, v := range u.results.Result.Values {
		if v.Name == name {
			return v.Number
		}
	}
	u.Fatalf("the result has no %s", name)
	return 0
}

func TestANewUserSlidesTheHeadwayAndChangesTheNet(t *testing.T) {
	u := newUser(t, "")
	u.tap("New moving-block line")
	u.sees("With M = 4")
	first[*widgets.Slider](within(u.parameters.Box)).TypedKey(&fyne.KeyEvent{Name: fyne.KeyLeft})
	u.wait()
	u.holds(`"value": 71.75`)
	u.sees("With M = 3")
	direct := u.value("perPeriod")
	u.tap("line")
	u.fill("Jitter (s)", "20")
	u.sees("hypothesis 2")
	u.menu("Undo")
	u.tap("Open as Petri net")
	if net := u.value("perPeriod"); net < direct*(1-1e-7) || net > direct*(1+1e-7) {
		t.Errorf("the net gives %v, and the line %v", net, direct)
	}
	u.click(u.on("rbc"))
	u.fill("Time", "0.9")
	if math.Abs(u.value("perPeriod")/direct-1) < 1e-6 {
		t.Error("the curve does not follow the net")
	}
}
