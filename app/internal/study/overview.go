package study

import "context"

// Overview is what a diagram shows beside its nodes.
type Overview struct {
	// Values holds the probability of each node that has one. An unfinished
	// model has values wherever it is finished.
	Values map[string]float64
	// Shares holds, for some, their share of the top.
	Shares map[string]float64
	// Frequencies holds, if they were asked for, how often each node of a tree occurs. FrequencyCaption
	// says what they are, or why there are none.
	Frequencies      map[string]float64
	FrequencyCaption string
	// Caption says what the values are.
	Caption string
	// Focus is the membership function of the node that was asked for, if any.
	Focus *Result
}

type frequenciesKey struct{}

// AskingFrequencies returns a context in which a survey finds them, whatever the analysis.
func AskingFrequencies(ctx context.Context) context.Context {
	return context.WithValue(ctx, frequenciesKey{}, true)
}

// AsksFrequencies reports whether a context is such a one.
func AsksFrequencies(ctx context.Context) bool { return ctx.Value(frequenciesKey{}) != nil }

// ForPrint returns the overview without a caption that only tells the window's user how to get values.
func ForPrint(o Overview) Overview {
	if o.Values == nil {
		o.Caption = ""
	}
	return o
}

// CaptionOfBoth says what the values are, and the frequencies beside them if those were asked for.
func CaptionOfBoth(o *Overview) string {
	if o.FrequencyCaption == "" {
		return o.Caption
	}
	return o.Caption + ". " + o.FrequencyCaption
}
