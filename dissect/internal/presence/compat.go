package presence

// Roll is Registry.
type Roll = Registry

// NewRoll is NewRegistry.
var NewRoll = NewRegistry

// Take is Apply.
func (r *Registry) Take(u *Update, at Mark) Identity { return r.Apply(u, at) }
