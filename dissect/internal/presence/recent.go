package presence

// Recent is a map that keeps the Limit most recently used keys, and at most as many older ones.
type Recent[K comparable, V any] struct {
	Limit             int
	current, previous map[K]V
}

// Get returns a key's value, or the zero value.
func (r *Recent[K, V]) Get(key K) V {
	v, found := r.current[key]
	if found {
		return v
	}
	v, found = r.previous[key]
	if found {
		r.Put(key, v)
	}
	return v
}

// Put sets a key's value.
func (r *Recent[K, V]) Put(key K, v V) {
	if r.current == nil || len(r.current) >= r.Limit {
		r.previous, r.current = r.current, map[K]V{}
	}
	r.current[key] = v
}

// All yields each value, in no order.
func (r *Recent[K, V]) All(yield func(V) bool) {
	for _, v := range r.current {
		if !yield(v) {
			return
		}
	}
	for key, v := range r.previous {
		if _, renewed := r.current[key]; !renewed && !yield(v) {
			return
		}
	}
}

// RecentUsers is a Store that forgets the users who were seen least recently.
type RecentUsers struct{ Recent[Identity, *Standing] }

func (u *RecentUsers) Find(id Identity) *Standing { return u.Get(id) }

func (u *RecentUsers) State(id Identity) *Standing {
	s := u.Get(id)
	if s == nil {
		s = new(Standing)
		u.Put(id, s)
	}
	return s
}
