// Stands in for the liblog that is inside the static libselinux from Android 14
// on. Like the real one, it needs the C++ library.
#include <cstdio>
#include <mutex>
#include <string>

extern "C" int __android_log_write(int, const char *tag, const char *text)
{
	static std::mutex lock;
	const std::lock_guard<std::mutex> held(lock);

	return std::puts((std::string(tag) + " (static) " + text).c_str());
}
