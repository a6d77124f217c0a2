// Package endtoend holds only tests. They run the project's notebooks as a user
// does, through the report command and through nbconvert on GoNB, and examine the pages.
package endtoend
