// Package result holds what experiments and commands produce: tables, charts,
// a finding in words, and checked claims.
package result

import "github.com/selfishlab/selfishlab/plots"

// A Result is the outcome of one run.
type Result struct {
	Finding  string        `json:"finding"` // built from the run's own numbers
	Notes    []string      `json:"notes,omitempty"`
	Warnings []string      `json:"warnings,omitempty"` // about the input
	Inputs   []Input       `json:"inputs,omitempty"`
	Tables   []Table       `json:"tables"`
	Charts   []plots.Chart `json:"-"`
	Claims   []Claim       `json:"claims,omitempty"`
}

// An Input identifies a file that a run read.
type Input struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}
