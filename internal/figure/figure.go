// Package figure writes numbers for people to read. Rounding never turns a
// probability into 0 or 1.
package figure

import (
	"math"
	"strconv"
	"strings"
)

// Short writes x to three significant digits, keeping trailing zeros where
// they were rounded to: 1.30e-4, but 0.5.
func Short(x float64) string { return Digits(x, 3) }

// Digits writes x to n significant digits. Just below 1 it adds as many as it
// takes to show n-1 digits of the complement.
func Digits(x float64, n int) string {
	if x == 0 || math.IsInf(x, 0) || math.IsNaN(x) {
		return Full(x)
	}
	if x > 0.99 && x < 1 {
		n = min(17, int(math.Floor(-math.Log10(1-x)))+max(n-1, 1))
	}
	rounded := Round(x, n)
	if rounded == x || rounded == Round(x, 15) {
		return Full(rounded)
	}
	size := math.Abs(rounded)
	if size < 1e-3 || size >= 1e6 {
		return trimExponent(strconv.FormatFloat(x, 'e', n-1, 64))
	}
	decimals := n - 1 - int(math.Floor(math.Log10(size)+1e-15))
	return strconv.FormatFloat(x, 'f', max(decimals, 0), 64)
}

// Full writes the shortest text that reads back as x.
func Full(x float64) string {
	size := math.Abs(x)
	switch {
	case x == 0:
		return "0"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case size < 1e-3 || size >= 1e7:
		return trimExponent(strconv.FormatFloat(x, 'e', -1, 64))
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Plain writes x as a person would have typed it, without the noise that
// arithmetic leaves in the last digits.
func Plain(x float64) string { return Full(Round(x, 13)) }

// Round returns x rounded to n significant digits.
func Round(x float64, n int) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(x, 'e', n-1, 64), 64)
	if err != nil {
		return x
	}
	return rounded
}

// Percent writes a share; only 0 reads 0% and only 1 reads 100%.
func Percent(share float64) string {
	if share > 0.999 && share < 1 {
		decimals := min(14, int(math.Floor(-math.Log10(1-share)))-1)
		return strconv.FormatFloat(100*share, 'f', decimals, 64) + "%"
	}
	return Short(Round(100*share, 14)) + "%"
}

// Count writes n with its thousands separated.
func Count(n int) string {
	text := strconv.Itoa(n)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func trimExponent(text string) string {
	mantissa, exponent, found := strings.Cut(text, "e")
	if !found {
		return text
	}
	power, _ := strconv.Atoi(exponent)
	return mantissa + "e" + strconv.Itoa(power)
}

// Apart returns a way to write numbers from a to b, with three digits or as
// many more as it takes to tell those ends well apart.
func Apart(a, b float64) func(float64) string {
	digits := 3
	if share := math.Abs(b-a) / max(math.Abs(a), math.Abs(b)); share > 0 {
		digits = min(max(2+int(math.Ceil(-math.Log10(share))), 3), 12)
	}
	if a > 0.99 && b > 0.99 && a <= 1 && b <= 1 {
		return Short // which shows the complement
	}
	return func(x float64) string { return Digits(x, digits) }
}

// FirstLine returns the first line of an error, which may list many problems.
func FirstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}
