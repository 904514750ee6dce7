package movingblock

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"ramify/solvers/delay"
)

// quietLine loses messages to handovers alone. Its times are in seconds.
func quietLine() Line {
	link, _ := delay.New(delay.Uniform, []float64{0.5, 2.5})
	return Line{
		Speed: 300.0 / 3600, BrakingDistance: 3, Tolerated: 1,
		MessagePeriod: 6, RBCDelay: 0.5, LinkDelay: link,
		CellTime: 84, Jitter: 10, Headway: 60, Reconnect: 0.3,
		BurstEnd:   1,
		Connection: Connection{Detection: 1, Success: 0.9, Rate: 0.5, Timeout: 10},
	}
}

func ExampleLine_Allowed() {
	line := quietLine()
	line.Headway = 72
	b, _ := line.Solve(context.Background())
	fmt.Println(line.Allowed(), b.HyperPeriod)
	// Output: 4 84
}

func TestNoiseAloneAgainstItsClosedForm(t *testing.T) {
	// With no jitter, both handovers fall after one message has ended and before the next is sent.
	line := quietLine()
	line.Jitter = 0
	line.Offset = 5.6
	line.BurstStart = 0.001
	transmission := 1 - math.Exp(-0.001*2.5)/1.001
	want := 1 - math.Pow(1-transmission, 2*14)
	b, err := line.Solve(t.Context())
	if err != nil || math.Abs(b.PerPeriod-want) > 1e-13 {
		t.Errorf("got %+v, want %v; %v", b, want, err)
	}
}

func TestAConnectionTendsToItsShareOfOutage(t *testing.T) {
	c := quietLine().Connection
	c.LossRate = 0.01
	outage := 1 + 2 + 10.0/9
	want := outage / (100 + outage)
	late, err := c.Curve(t.Context(), EstFail, []float64{2000})
	if err != nil || math.Abs(c.Unavailability()-want) > 1e-15 || math.Abs(late[0]-want) > Accuracy*want {
		t.Errorf("got %v and %v, want %v; %v", c.Unavailability(), late, want, err)
	}
}

func TestABrokenHypothesisNamesTheFieldToChange(t *testing.T) {
	for field, change := range map[string]func(*Line){
		"messagePeriod": func(l *Line) { l.MessagePeriod = 5 },
		"headway":       func(l *Line) { l.Headway = 80 },
	} {
		line := quietLine()
		change(&line)
		_, err := line.Solve(t.Context())
		if unmet, is := errors.AsType[*Unmet](err); !is || unmet.Field != field {
			t.Errorf("got %v, want a fault in %s", err, field)
		}
	}
}

// losesAMessage plays the two handovers at one cell border against the messages around it.
func losesAMessage(l *Line, random *rand.Rand) bool {
	leading := l.Offset + l.Jitter*random.Float64()
	following := leading + l.Headway
	for sent := 0.0; sent < following+l.Reconnect; sent += l.MessagePeriod {
		received := sent + l.LinkDelay.Sample(random)
		answered := received + l.RBCDelay
		delivered := answered + l.LinkDelay.Sample(random)
		if sent < leading+l.Reconnect && received > leading ||
			answered < following+l.Reconnect && delivered > following {
			return true
		}
	}
	return false
}

// With M = 1 and one border in a hyper-period, Φ is the chance that the border takes any message.
func TestRandomLinesAgainstSimulation(t *testing.T) {
	const runs = 20_000
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		line := quietLine()
		line.Offset = 5 * random.Float64()
		line.Jitter = 10 * random.Float64()
		line.Headway = 50 + 10*random.Float64()
		b, err := line.Solve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		lost := 0.0
		for range runs {
			if losesAMessage(&line, random) {
				lost++
			}
		}
		if deviation := 0.5 / math.Sqrt(runs); math.Abs(b.PerPeriod-lost/runs) > 4*deviation {
			t.Errorf("seed %d: got %v, simulated %v", seed, b.PerPeriod, lost/runs)
		}
	}
}
