package study

import (
	"fmt"
	"math"
	"strings"

	"ramify/internal/figure"
	"ramify/solvers/faulttree"
	"ramify/solvers/fuzzy"
	"ramify/solvers/markov"
)

// PowerAbove rounds an estimated error up to a power of ten, and to no less than least.
func PowerAbove(estimate, least float64) float64 {
	return math.Pow10(int(math.Ceil(math.Log10(max(estimate, least)) - 1e-9)))
}

// WriteTime writes a time, which unlike a probability may well read as 1.
func WriteTime(x float64) string { return figure.Digits(figure.Round(x, 13), 4) }

// DeclareLongRun names the method of a long run, and states its error.
func DeclareLongRun(r *Draft, quality markov.Quality) string {
	if quality.Sweeps == 0 {
		return "state elimination"
	}
	r.Exact = false
	r.Accuracy = append(r.Accuracy,
		fmt.Sprintf("The chain is iterated until two unlike starts agree to %s of the probability of every state.",
			figure.Full(quality.Error)))
	return "Gauss–Seidel iteration"
}

func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return figure.Count(n) + " " + noun + "s"
}

// When words a time, to follow a verb.
func (j *Job) When(t float64) string {
	if t == faulttree.LongRun {
		return "in the steady state"
	}
	return fmt.Sprintf("at %s %s", figure.Plain(t), j.Project.Unit())
}

// ProbabilityLabel names the probability of a top event at a time, or in the long run.
func (j *Job) ProbabilityLabel(t float64) string {
	if t == faulttree.LongRun {
		return "Steady-state unavailability"
	}
	return "Probability " + j.When(t)
}

// StateProbability gives that probability in a sentence.
func (j *Job) StateProbability(top, probability string, t float64) string {
	if t == faulttree.LongRun {
		return fmt.Sprintf("The steady-state unavailability of %s is %s.", top,
			probability)
	}
	return fmt.Sprintf("The probability of %s is %s %s.", top, probability, j.When(t))
}

func (j *Job) TimeAxis() string { return "Time (" + j.Project.Unit() + ")" }

func (j *Job) Caption(t float64, isFuzzy bool) string {
	caption := "Probabilities " + j.When(t)
	if t == faulttree.LongRun {
		caption = "Steady-state probabilities"
	}
	if isFuzzy {
		return "Crisp " + strings.ToLower(caption[:1]) + caption[1:]
	}
	return caption
}

// Spread words the support of a fuzzy value, and is empty for a crisp one.
func Spread(cuts []fuzzy.Cut) string {
	if cuts[0].Low == cuts[0].High {
		return ""
	}
	return " With the fuzzy inputs it lies " + Between(cuts[0]) + "."
}

func Between(cut fuzzy.Cut) string {
	write := figure.Apart(cut.Low, cut.High)
	return "between " + write(cut.Low) + " and " + write(cut.High)
}
