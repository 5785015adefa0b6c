"""The body force method of Murakami, Noda and Nisitani: rings of forces in an infinite solid."""
