/* GLib's build would generate this file. No version is asked for. */
