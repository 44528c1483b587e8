// Package spell finds what a mistyped name may have been meant to be.
package spell

import "strings"

// maxSuggestions is as many names as a message can offer and still be read.
const maxSuggestions = 3

// Nearest returns the few candidates that name is likeliest to stand for, in
// their given order, or none. Case is ignored. The beginning of a candidate
// counts as one slip away from it.
func Nearest(name string, candidates []string) []string {
	typed := strings.ToLower(name)
	fewest := min(len(typed)/3+1, len(typed)-1) // a longer name may have more slips
	var nearest []string
	for _, candidate := range candidates {
		meant := strings.ToLower(candidate)
		slips := editDistance(typed, meant)
		if strings.HasPrefix(meant, typed) {
			slips = min(slips, 1)
		}
		switch {
		case slips < fewest:
			fewest, nearest = slips, []string{candidate}
		case slips == fewest:
			nearest = append(nearest, candidate)
		}
	}
	return nearest[:min(len(nearest), maxSuggestions)]
}

// Hint offers the candidates that are nearest to name. If none is near, it
// lists them all after the words in listing.
func Hint(name string, candidates []string, listing string) string {
	if near := Nearest(name, candidates); len(near) > 0 {
		return "did you mean " + strings.Join(near, " or ") + "?"
	}
	if len(candidates) == 0 {
		return ""
	}
	return listing + " " + strings.Join(candidates, ", ")
}

// editDistance is the Levenshtein distance.
func editDistance(a, b string) int {
	// After i rounds, row[j] is the distance between a[:i] and b[:j].
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			replace := diagonal
			if a[i] != b[j] {
				replace++
			}
			diagonal = row[j+1]
			row[j+1] = min(replace, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
