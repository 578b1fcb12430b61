package ieformat

// visit calls fn for every item that shares a JSON object with items, until fn returns false.
func visit(items []Item, fn func(*Item) bool) bool {
	for i := range items {
		it := &items[i]
		if !fn(it) {
			return false
		}
		if it.kind == repeatItem {
			continue
		}
		if !visit(it.body, fn) {
			return false
		}
		if it.kind != optionsItem {
			continue
		}
		for j := range it.options.type2 {
			if !visit(it.options.type2[j].body, fn) {
				return false
			}
		}
		for _, el := range it.options.type3 {
			if el != nil && !el.heading.ownObject && !visit(el.body, fn) {
				return false
			}
		}
	}
	return true
}

// keysOf lists the keys that items can have in their JSON object.
func keysOf(items []Item) []string {
	var keys []string
	visit(items, func(it *Item) bool {
		keys = it.appendKeys(keys)
		return true
	})
	return keys
}

func (it *Item) appendKeys(keys []string) []string {
	switch it.kind {
	case numberItem, typeItem, rawItem, opaqueItem, repeatItem:
		if !it.field.omitFromJSON {
			keys = append(keys, it.field.Key)
		}
		if c := it.field.coding; c != nil && !c.isInnerForm {
			keys = append(keys, c.BitsKey)
		}
		if it.field.scale != nil {
			keys = append(keys, it.field.scale.key)
		}
		if form := it.field.inner; form != nil {
			keys = append(keys, form.keys...)
		}
	case hookItem:
		keys = append(keys, it.hook.Keys...)
	case optionsItem:
		if it.options.mBit {
			keys = append(keys, keyOthers)
		}
		for _, el := range it.options.type3 {
			if el != nil && el.heading.ownObject && !el.heading.omitFromJSON {
				keys = append(keys, el.heading.Key)
			}
		}
	}
	return keys
}

// embeddedProtocol returns the protocol whose PDUs items hold directly, or nil.
func embeddedProtocol(items []Item) *Protocol {
	for i := range items {
		if items[i].kind == embedItem {
			return items[i].protocol
		}
	}
	return nil
}
