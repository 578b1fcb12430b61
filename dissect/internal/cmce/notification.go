package cmce

// Notification is the notification indicator.
var Notification = notification
