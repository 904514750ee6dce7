// Package safety builds the fault tree of a safety function from the figures that IEC 61508 asks for, knows such
// a branch again, and gives the simplified formulas of IEC 61508-6, annex B, to set beside its exact values.
package safety

import "ramify/internal/lists"

// Architecture is a vote among like channels.
type Architecture struct {
	// Name counts the channels that must work, out of all.
	Name string
	// Channels is their number, and the function fails when Failures of them have.
	Channels, Failures int
	// orders is the number of ways in which that many can fail one after another.
	orders float64
}

// Architectures lists those that the standard has formulas for.
var Architectures = []Architecture{
	{"1oo1", 1, 1, 1},
	{"1oo2", 2, 2, 2},
	{"2oo2", 2, 1, 2},
	{"2oo3", 3, 2, 6},
	{"1oo3", 3, 3, 6},
}

// Names lists theirs.
func Names() []string { return lists.Map(Architectures, func(a Architecture) string { return a.Name }) }

// Figures are those of a safety function, in one unit of time.
type Figures struct {
	Architecture Architecture
	// Undetected and Detected are the dangerous failure rates of a channel, λ_DU and λ_DD.
	Undetected, Detected float64
	// Beta and BetaDetected are the shares of those that have a common cause.
	Beta, BetaDetected float64
	// Interval is that between proof tests. MTTR restores a detected failure, and MRT one that a test has found.
	Interval, MTTR, MRT float64
}

// downTime is the equivalent mean down time with so many channels failed: t_CE, t_GE and t_G2E for 1, 2 and 3.
//
//	λ_DU/λ_D · (T₁/(n + 1) + MRT) + λ_DD/λ_D · MTTR
func (f Figures) downTime(failed int) float64 {
	if f.Undetected+f.Detected == 0 {
		return 0
	}
	unseen := f.Interval/float64(failed+1) + f.MRT
	return (f.Undetected*unseen + f.Detected*f.MTTR) / (f.Undetected + f.Detected)
}

// independent is the product of ((1 − β_D)·λ_DD + (1 − β)·λ_DU) and the down time, for the first so many failures.
func (f Figures) independent(failures int) float64 {
	product := f.Architecture.orders
	for failed := 1; failed <= failures; failed++ {
		product *= ((1-f.BetaDetected)*f.Detected + (1-f.Beta)*f.Undetected) * f.downTime(failed)
	}
	return product
}

// PFD is the mean probability of failure on demand.
func (f Figures) PFD() float64 {
	if f.Architecture.Failures == 1 {
		return f.Architecture.orders * (f.Undetected + f.Detected) * f.downTime(1)
	}
	common := f.BetaDetected*f.Detected*f.MTTR + f.Beta*f.Undetected*(f.Interval/2+f.MRT)
	return f.independent(f.Architecture.Failures) + common
}

// PFH is the mean frequency of dangerous failure. A detected failure brings the safe state.
func (f Figures) PFH() float64 {
	if f.Architecture.Failures == 1 {
		return f.Architecture.orders * f.Undetected
	}
	return f.independent(f.Architecture.Failures-1)*(1-f.Beta)*f.Undetected + f.Beta*f.Undetected
}
