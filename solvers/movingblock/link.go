package movingblock

import (
	"context"
	"math"
	"sync"

	"ramify/solvers/delay"
	"ramify/solvers/markov"
	"ramify/solvers/semimarkov"
)

// Connection is the net of figure 2: a connection is lost at a rate, which takes
// a time to notice. Each attempt then succeeds, at a rate, or ends after a timeout.
type Connection struct{ LossRate, Detection, Success, Rate, Timeout float64 }

// Marking is a marking of that net in which time passes.
type Marking int

// The markings.
const (
	Connected Marking = iota
	LossIndication
	Establish
	EstFail
	markings
)

func (m Marking) String() string {
	return [...]string{"connected", "lossIndication", "establish", "estFail"}[m]
}

// stays returns the mean time in each failed marking during one outage, and their sum.
func (c Connection) stays() (stays [markings]float64, outage float64) {
	stays = [...]float64{0, c.Detection, 1 / c.Rate, (1 - c.Success) / c.Success * c.Timeout}
	return stays, stays[1] + stays[2] + stays[3]
}

// Unavailability is that of the long run.
func (c Connection) Unavailability() float64 {
	_, outage := c.stays()
	return c.LossRate * outage / (1 + c.LossRate*outage)
}

// Accuracy is the relative error aimed at in the connection's curves.
const Accuracy = semimarkov.Goal

// Curve returns the unavailability at each time after entering a marking.
func (c Connection) Curve(ctx context.Context, from Marking, times []float64) ([]float64, error) {
	var initial [markings]float64
	initial[from] = 1
	return c.curve(ctx, initial, times)
}

func (c Connection) curve(ctx context.Context, initial [markings]float64, times []float64) ([]float64, error) {
	at := func(rate float64, to Marking) semimarkov.Exit {
		return semimarkov.Exit{To: int(to), Delay: delay.Delay{Kind: delay.Exponential, Args: []float64{rate}}}
	}
	// Both waits end in an attempt.
	wait := func(length float64) *semimarkov.Cycle {
		return &semimarkov.Cycle{
			Fixed: []semimarkov.Fixed{
				{Exit: 0, Time: length, Chance: c.Success},
				{Exit: 1, Time: length, Chance: 1 - c.Success},
			},
			Breaks: []float64{0, length},
			At: func(t float64, row []float64) {
				clear(row)
				if t < length {
					row[2] = 1
				}
			},
		}
	}
	attempt := []semimarkov.Exit{{To: int(Establish)}, {To: int(EstFail)}}
	exits := [][]semimarkov.Exit{{at(c.LossRate, LossIndication)}, attempt, {at(c.Rate, Connected)}, attempt}
	cycles := []*semimarkov.Cycle{nil, wait(c.Detection), nil, wait(c.Timeout)}
	if c.Detection == 0 {
		exits[Connected] = []semimarkov.Exit{at(c.LossRate*c.Success, Establish), at(c.LossRate*(1-c.Success), EstFail)}
		cycles[LossIndication] = cycles[EstFail]
		initial = [...]float64{initial[0], 0, initial[2] + initial[1]*c.Success, initial[3] + initial[1]*(1-c.Success)}
	}
	process, err := semimarkov.NewRegenerative(exits, cycles, 0, initial[:])
	if err != nil {
		return nil, err
	}
	samples, _, err := process.Transient(ctx, times, -1, markov.Groups([]int{0, 1, 1, 1}, 2), 0)
	down := make([]float64, len(samples))
	for i, sample := range samples {
		down[i] = sample.Value[1]
	}
	return down, err
}

type question struct {
	Connection
	time float64
}

// answers keeps what StillDown has found, since sliders and sweeps ask the same again and again.
var answers = struct {
	sync.Mutex
	known map[question]float64
}{known: map[question]float64{}}

// StillDown returns Σ U_q·u_q(t) of equation 13 for each time: the chance that a
// connection which is down now is down so much later, with its timers taken as new.
func (c Connection) StillDown(ctx context.Context, times ...float64) (down []float64, err error) {
	answers.Lock()
	for _, t := range times {
		if x, known := answers.known[question{c, t}]; known {
			down = append(down, x)
		}
	}
	answers.Unlock()
	if len(down) == len(times) {
		return down, nil
	}
	shares, outage := c.stays()
	for i := range shares {
		shares[i] /= outage
	}
	down, err = c.curve(ctx, shares, times)
	if err != nil {
		return nil, err
	}
	answers.Lock()
	defer answers.Unlock()
	const maxAnswers = 10_000 // about a megabyte
	if len(answers.known) > maxAnswers {
		clear(answers.known)
	}
	for i, t := range times {
		answers.known[question{c, t}] = down[i]
	}
	return down, nil
}

// eitherWay bounds the chance that a transmission up or down meets an outage
// (equations 8, 9 and 12), given the share of time out and the rate of going out.
func eitherWay(share, rate, longest float64) float64 {
	link := share - (1-share)*math.Expm1(-rate*longest)
	return link * (2 - link)
}

// bounds returns those on losing n messages to noise and to a lost connection, for n from 0 to m.
func (l *Line) bounds(ctx context.Context, m int) (burst, loss []float64, err error) {
	least, most := l.LinkRange()
	var times []float64
	for n := 2; n <= m; n++ {
		times = append(times, float64(n-1)*l.MessagePeriod-(most-least))
	}
	still, err := l.Connection.StillDown(ctx, times...)
	noise := eitherWay(l.BurstStart/(l.BurstStart+l.BurstEnd), l.BurstStart, most)
	burst = []float64{1, noise}
	loss = []float64{1, eitherWay(l.Connection.Unavailability(), l.Connection.LossRate, most)}
	for n, down := range still {
		burst = append(burst, burst[n+1]*noise)
		loss = append(loss, loss[1]*down)
	}
	return burst, loss, err
}
