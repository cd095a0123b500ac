// The macros of <windows.h> that collide with ordinary names: the real ones on Windows, and look-alikes elsewhere.
#pragma once

// The standard libraries of other systems need not withstand them.
#include <algorithm>
#include <fstream>
#include <thread>

#ifdef _WIN32
#include <windows.h>
#else
#define near
#define far
#define small char
#define interface struct
#define IN
#define OUT
#endif

#ifndef min
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#endif
