import '@fontsource/lora';
import Image from 'next/image';
import Link from 'next/link';
import Footer from '../components/footer';
import '../lib/site.css';

export const metadata = { title: 'Harbour notes' };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <nav>
          <Image src="/logo.png" alt="" width={48} height={48} />
          <Link href="/">Home</Link>
          <Link href="/blog">Blog</Link>
          <Link href="/team">About</Link>
        </nav>
        <main>{children}</main>
        <Footer />
      </body>
    </html>
  );
}
