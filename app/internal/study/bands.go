package study

import (
	"fmt"
	"math"

	"ramify/internal/figure"
)

// The bands of IEC 61508-1, tables 2 and 3, and of EN 50129: SIL 1 lies below ten to these powers, and each
// further level a decade lower.
const lowDemand, highDemand = -1, -5

// HighestSIL is the last level.
const HighestSIL = 4

func level(x float64, power int) (sil int) {
	for sil < HighestSIL && figure.Round(x, 12) < math.Pow10(power-sil) {
		sil++
	}
	return sil
}

// LowDemandSIL returns the band of a mean probability of failure on demand, or 0.
func LowDemandSIL(probability float64) int { return level(probability, lowDemand) }

// HighDemandSIL returns the band of a rate per hour, or 0.
func HighDemandSIL(perHour float64) int { return level(perHour, highDemand) }

// LowDemandLimit returns the probability below which a band lies.
func LowDemandLimit(sil int) float64 { return math.Pow10(lowDemand - sil + 1) }

// HighDemandLimit returns the rate per hour below which a band lies.
func HighDemandLimit(sil int) float64 { return math.Pow10(highDemand - sil + 1) }

// NameOfSIL words a level.
func NameOfSIL(sil int) string {
	if sil == 0 {
		return "no SIL"
	}
	return fmt.Sprint("SIL ", sil)
}

// HighDemandBand says where a rate per hour lies, to follow it in a sentence.
func HighDemandBand(perHour float64) string {
	switch sil := HighDemandSIL(perHour); {
	case sil == 0:
		return "above the band of SIL 1"
	case figure.Round(perHour, 12) < HighDemandLimit(HighestSIL+1):
		return "below the band of SIL 4, where no band covers it"
	default:
		return "in the band of " + NameOfSIL(sil)
	}
}
