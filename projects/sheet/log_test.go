package sheet

import (
	"strings"
	"testing"

	"ramify/projects"
)

func TestAChainIsEstimatedAcrossGapsInAnyDialect(t *testing.T) {
	for _, log := range []string{
		"time,state\n0,ok\n0.5,ok\n1,bad\n1.5,ok\n9,bad\n9.5,bad\n",
		"\ufeffRun 7\r\n\r\nState;Time (h)\r\nok;0\r\nok;0,5\r\nbad ;1\r\nok;1,5\r\n;\r\nbad;9\r\nbad;9,5",
		"Timestamp\tStatus\n00:00:00\tok\n00:30:00\tok\n01:00:00\tbad\n01:30:00\tok\n09:00:00\tbad\n09:30:00\tbad\n",
	} {
		p := projects.New()
		id, notes, err := EstimateChain(p, "field log.csv", []byte(log), 0)
		if err != nil {
			t.Fatal(err)
		}
		m := p.Model(id)
		if len(m.Transitions) != 2 || m.Transitions[0].Probability != "1 / 2" ||
			m.Transitions[1].Probability != "1 / 2" || m.Step != "0.5" || !strings.Contains(notes[0], "1 of the 5") {
			t.Errorf("%q gives %+v and %v", log, m, notes)
		} else if !strings.HasSuffix(m.Transitions[0].Source, "0.0126 to 0.987") {
			t.Error(m.Transitions[0].Source)
		}
	}
	_, _, err := EstimateChain(projects.New(), "log.csv", []byte("t,state\n0,a\nsoon,b\n"), 0)
	if err == nil || !strings.Contains(err.Error(), "cell A3") {
		t.Errorf("got %v", err)
	}
}

func TestStatesThatOnlyLookDifferentAreJoinedOrPointedOut(t *testing.T) {
	p := projects.New()
	log := "Time （min）,State\n0,d\u00e9faut\n30,OK\n60,de\u0301faut\n90,OK.\n"
	id, notes, err := EstimateChain(p, "log.csv", []byte(log), 0)
	if err != nil {
		t.Fatal(err)
	}
	if m := p.Model(id); len(m.States) != 3 || m.Step != "0.5" {
		t.Errorf("got the states %v and the step %s", m.States, m.Step)
	}
	if !strings.Contains(notes[0], `"OK" and "OK." count as two states`) {
		t.Errorf("got %q", notes)
	}
}
