// Package crt declares what is known of Call Retention: its header, and the values of ETS 300 392-10-24.
package crt

import "ppcdump/dissect/internal/ss"

// Type is the service's SS type.
const Type = 24

// TotalProtection is the highest call retention value (10-24, 4.2.1).
const TotalProtection = 3

// Declare says why the service's bodies stay raw.
func Declare(s *ss.Service) {
	s.RawReason = "SS-CRT stage 3 (EN 300 392-12-24) is not built in, so the body is shown raw"
}
