//! Both plugins under the profiles of Reaper, Bitwig and Ardour. Each test also fails if a plugin calls its
//! host where it must not.

mod day;
mod description;
mod notices;
mod prefetch;
