/* A tool that costs as little as a C program can. */
int main(void)
{
	return 0;
}
