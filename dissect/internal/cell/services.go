package cell

import ie "ppcdump/ieformat"

// NewServices declares the flags of the BS service details (table 18.26).
func NewServices(sp *ie.Space) ie.Layout {
	s := services{sp, "18.5.2.1"}
	return ie.Seq(
		s.flag("registration", "Registration", "Not required", "Mandatory"),
		s.flag("deregistration", "De-registration", "Not required", "Requested"),
		s.priorityCell(),
		s.flag("no_minimum_mode", "Minimum mode", "May be used", "Never used"),
		s.shared(),
		s.flag("sndcp", "SNDCP service", "Not available", "Available"),
		s.encryption(),
		s.supported("advanced_link", "Advanced link"))
}

// NewServicesDA declares the flags of a DA cell (table 18.27).
func NewServicesDA(sp *ie.Space) ie.Layout {
	s := services{sp, "18.5.2.2"}
	return ie.Seq(s.priorityCell(), s.shared(), s.encryption())
}

type services struct {
	space  *ie.Space
	clause string
}

func (s services) flag(key, title, zero, one string) *ie.Field {
	return s.space.Number("service_"+key, 1, title, s.clause).Named(ie.Names(zero, one)...)
}

func (s services) supported(key, title string) *ie.Field {
	return s.flag(key, title, "Not supported", "Supported")
}

func (s services) priorityCell() *ie.Field {
	return s.flag("priority_cell", "Priority cell", "Not a priority cell", "Priority cell")
}

func (s services) encryption() *ie.Field {
	return s.flag("encryption", "Air interface encryption", "Not available", "Available")
}

// shared returns the flags that tables 18.26 and 18.27 have in common.
func (s services) shared() ie.Layout {
	return ie.Seq(
		s.supported("migration", "Migration"),
		s.flag("system_wide", "System wide services", "Temporarily not supported", "Supported"),
		s.supported("voice", "TETRA voice service"),
		s.supported("circuit_data", "Circuit mode data"),
		s.space.Number("service_reserved", 1, "Reserved", s.clause).Default(0))
}
